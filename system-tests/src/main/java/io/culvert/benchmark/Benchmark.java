package io.culvert.benchmark;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Drains filled topics through the real zips, and prints each result beside its baseline. */
public final class Benchmark {
  private static final int DEFAULT_RECORDS = 1_000_000;

  private Benchmark() {}

  public static void main(String[] args) {
    Map<String, Consumer<Bench>> groups = new LinkedHashMap<>();
    groups.put("postgres", bench -> new InsertCases(bench).againstCopy());
    groups.put("rows", bench -> new InsertCases(bench).harderRows());
    groups.put("peer", bench -> new InsertCases(bench).againstDebezium());
    groups.put("upsert", bench -> new UpsertCases(bench).run());
    groups.put("azure", bench -> new AzureCases(bench).run());
    groups.put("sematext", bench -> new SematextCases(bench).run());
    groups.put("exec", bench -> new ExecCases(bench).run());
    groups.put("scale", bench -> new ScaleCases(bench).run());

    int records = DEFAULT_RECORDS;
    List<String> workerFlags = new ArrayList<>();
    List<String> chosen = new ArrayList<>();
    for (String argument : args) {
      if (argument.matches("--records=[1-9]\\d{3,7}")) {
        records = Integer.parseInt(argument.substring("--records=".length()));
      } else if (argument.startsWith("--jfr=")) {
        Path file = Path.of(argument.substring("--jfr=".length())).toAbsolutePath();
        workerFlags.add("-XX:StartFlightRecording=settings=profile,filename=" + file);
      } else if (groups.containsKey(argument)) {
        chosen.add(argument);
      } else {
        System.err.println("Usage: ./benchmark [--records=N] [--jfr=FILE] " + groups.keySet());
        System.exit(2);
      }
    }
    try (Bench bench = new Bench(records, workerFlags)) {
      groups.forEach(
          (name, group) -> {
            if (chosen.isEmpty() || chosen.contains(name)) {
              group.accept(bench);
            }
          });
      bench.report().print();
    }
  }
}
