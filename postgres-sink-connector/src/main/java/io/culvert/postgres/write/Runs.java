package io.culvert.postgres.write;

import io.culvert.postgres.row.Row;
import io.culvert.postgres.table.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Groups rows by table, for as few statements as their order allows. */
public final class Runs {
  private Runs() {}

  /** A table's rows stay in order, and so do those of tables that a foreign key links. */
  public static List<List<Row>> of(List<Row> rows, List<Table> tables) {
    boolean linked = areLinked(tables);
    List<List<Row>> runs = new ArrayList<>();
    Map<Long, List<Row>> open = new HashMap<>();
    List<Row> run = null;
    for (Row row : rows) {
      if (run == null || run.get(0).table().oid() != row.table().oid()) {
        run = linked ? null : open.get(row.table().oid());
        if (run == null) {
          run = new ArrayList<>();
          runs.add(run);
          open.put(row.table().oid(), run);
        }
      }
      run.add(row);
    }
    return runs;
  }

  private static boolean areLinked(List<Table> tables) {
    Set<Long> oids = tables.stream().map(Table::oid).collect(Collectors.toSet());
    return tables.stream()
        .anyMatch(
            table ->
                table.references().stream()
                    .anyMatch(oid -> oid != table.oid() && oids.contains(oid)));
  }
}
