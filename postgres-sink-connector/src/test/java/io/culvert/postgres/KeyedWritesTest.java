package io.culvert.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.culvert.common.testing.Metrics;
import io.culvert.common.testing.TaskDriver;
import io.culvert.testbed.PgBouncer;
import io.culvert.testbed.Postgres;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyedWritesTest extends SinkFixture {
  private static final String UPSERT = "write.mode=upsert";

  @Test
  void keysComeFromTheEventElseFromAnyKindOfRecordKey() {
    db.execute("CREATE TABLE t (id int PRIMARY KEY, s text)");
    sendKeyed(9, "{'id':1,'s':'event'}");
    sendKeyed(2, "{'s':'number'}");
    sendKeyed("3".getBytes(UTF_8), "{'s':'bytes'}");
    sendKeyed("{\"ID\":4}", "{'s':'json'}");
    sendKeyed(
        new Struct(SchemaBuilder.struct().field("id", Schema.INT32_SCHEMA)).put("id", 5),
        "{'s':'struct'}");
    sendKeyed(null, "{'s':'none'}");
    sendKeyed(2, null);
    assertThat(drain(UPSERT))
        .containsOnlyKeys(5L)
        .allSatisfy((offset, message) -> assertThat(message).contains("key column \"id\""));
    assertThat(db.rows("SELECT * FROM t ORDER BY id"))
        .containsExactly("1|event", "2|number", "3|bytes", "4|json", "5|struct");
    sendKeyed(2, null);
    drain(UPSERT, "write.deletes=true");
    assertThat(db.rows("SELECT id FROM t ORDER BY id")).containsExactly("1", "3", "4", "5");
  }

  @Test
  void underRowLevelSecurityTheTableIsNotScannedForEachRow() {
    // The equality of numeric is not leakproof, so the policy has to run before it.
    db.execute(
        "CREATE TABLE t (n numeric PRIMARY KEY)",
        "INSERT INTO t SELECT generate_series(0, 299)",
        "ANALYZE t",
        "CREATE SEQUENCE looks",
        "ALTER TABLE t ENABLE ROW LEVEL SECURITY",
        "CREATE POLICY counted ON t USING (nextval('looks') > 0)");
    String endpoint = "endpoint=" + roleWith("ALL ON t, looks").uri();
    sendNumbered(200, 500);

    assertThat(drain(UPSERT, endpoint, "delivery=at_least_once")).isEmpty();
    assertThat(db.rows("SELECT count(*) FROM t")).containsExactly("500");
    assertThat(Long.parseLong(db.rows("SELECT last_value FROM looks").get(0))).isLessThan(3000);
  }

  @Test
  void aChildTableWithNoIndexIsNotScannedForEachRow() {
    db.execute(
        "CREATE TABLE t (n int PRIMARY KEY)",
        "CREATE TABLE child () INHERITS (t)",
        "INSERT INTO child SELECT generate_series(0, 29999)",
        "ANALYZE t, child",
        "CREATE TABLE scans (n bigint)",
        "CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN INSERT INTO scans"
            + " VALUES (pg_stat_get_xact_numscans('child'::regclass)); RETURN NULL; END $$",
        "CREATE TRIGGER note AFTER INSERT ON t FOR EACH STATEMENT EXECUTE FUNCTION note()");
    sendNumbered(29_900, 30_200);

    assertThat(drain(UPSERT)).isEmpty();
    assertThat(db.rows("SELECT count(*) FROM t")).containsExactly("30200");
    assertThat(db.rows("SELECT max(n) BETWEEN 1 AND 9 FROM scans")).containsExactly("t");
  }

  @Test
  void anEndpointThatAsksForTheSimpleProtocolStillUpserts() {
    db.execute("CREATE TABLE t (n int PRIMARY KEY)");
    sendNumbered(0, 2);
    String url =
        "jdbc:postgresql://127.0.0.1:%d/%s?preferQueryMode=simple".formatted(db.port(), db.name());
    drain(UPSERT, "endpoint=" + url, "user=" + db.user(), "password=" + db.password());
    assertThat(db.rows("SELECT n FROM t ORDER BY n")).containsExactly("0", "1");
  }

  @Test
  void aTombstoneFindsItsRowOrSaysThatItCannot() {
    db.execute("CREATE TABLE t (id text PRIMARY KEY)", "INSERT INTO t VALUES ('a'), ('b'), ('c')");
    sendKeyed("\"a\"", null);
    assertThat(drain(UPSERT, "write.deletes=true")).isEmpty();
    sendKeyed("{\"id\":\"b\",\"to\":\"t\"}", null);
    sendKeyed("c", null);
    assertThat(drain(UPSERT, "write.deletes=true", "table={{ to | t }}")).containsOnlyKeys(2L);
    assertThat(db.rows("SELECT id FROM t")).containsExactly("c");
  }

  @Test
  void aTableThatIsAllKeyWorks() {
    db.execute(
        "CREATE TABLE t (a int GENERATED ALWAYS AS IDENTITY, \"b?\" char(3), PRIMARY KEY (a, \"b?\"))");
    send("{'a':1,'b?':'x'}", "{'a':1,'b?':'x '}", "{'a':2,'b?':'x'}", "{'a':1,'b?':'x'}");
    assertThat(drain(UPSERT)).isEmpty();
    assertThat(db.rows("SELECT a FROM t ORDER BY a")).containsExactly("1", "2");
  }

  @Test
  void writeKeyChoosesAUniqueIndexAndItsAbsenceIsExplained() {
    db.execute(
        "CREATE TABLE t (id serial PRIMARY KEY, email text UNIQUE, n int)",
        "CREATE TABLE heap (n int)");
    send("{'email':'a','n':1}", "{'email':'a','n':2}");
    assertThatThrownBy(() -> drain(UPSERT, "write.key=n"))
        .hasMessageContaining("write.key: \"t\" has no unique index on exactly [n]");
    assertThatThrownBy(() -> drain(UPSERT, "table=heap"))
        .hasMessageContaining("has no primary key");
    drain(UPSERT, "write.key=Email");
    assertThat(db.rows("SELECT * FROM t")).containsExactly("1|a|2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "n"})
  void aBatchTakesAHandfulOfStatementsHoweverBusyAKeyIs(String newer) {
    db.execute("CREATE TABLE t (id int PRIMARY KEY, n int)");
    logStatements();
    IntStream.range(0, 3000)
        .forEach(n -> send("{'id':" + (n % 2 == 0 ? 0 : n % 1000) + ",'n':" + n + "}"));
    drain(UPSERT, "write.newer_column=" + newer);
    assertThat(db.rows("SELECT count(*), min(n) FROM t")).containsExactly("501|2001");
    assertThat(db.count("statements")).isLessThan(5);
  }

  @Test
  void aDeadlockIsRetried() throws SQLException {
    db.execute("CREATE TABLE t (id int PRIMARY KEY, n int)", "INSERT INTO t VALUES (1, 0), (2, 0)");
    send("{'id':1,'n':1}", "{'id':2,'n':1}");
    try (Connection other = db.connect();
        Statement sql = other.createStatement()) {
      sql.execute("BEGIN; SET LOCAL deadlock_timeout = '1h'; UPDATE t SET n = 9 WHERE id = 2");
      try (TaskDriver driver =
          start(UPSERT, "endpoint=" + db.uri() + "?options[deadlock_timeout]=2s")) {
        driver.runUntil(() -> db.count("pg_locks WHERE NOT granted") > 0);
        sql.execute("UPDATE t SET n = 9 WHERE id = 1; COMMIT");
        driver.drain();
        assertThat(Metrics.value(connector, "component_retries_total")).isPositive();
        assertThat(driver.deadLetters()).isEmpty();
      }
    }
    assertThat(db.rows("SELECT n FROM t")).containsExactly("1", "1");
  }

  @Test
  void aKeyThatAnotherWriterInsertsMeanwhileIsUpdated() throws SQLException {
    db.execute("CREATE TABLE t (id int PRIMARY KEY, n int)");
    send("{'id':1,'n':1}");
    try (Connection other = db.connect();
        Statement sql = other.createStatement();
        TaskDriver driver = start(UPSERT)) {
      sql.execute("BEGIN; INSERT INTO t VALUES (1, 9)");
      driver.runUntil(() -> db.count("pg_locks WHERE NOT granted") > 0);
      sql.execute("COMMIT");
      driver.drain();
    }
    assertThat(db.rows("SELECT n FROM t")).containsExactly("1");
  }

  @Test
  void everyWayOfWritingWorksThroughPgBouncer() {
    db.execute("CREATE TABLE ordered (id int PRIMARY KEY, n int UNIQUE, at timestamptz)");
    try (PgBouncer bouncer = PgBouncer.start(Postgres.shared())) {
      String endpoint = "endpoint=" + db.via(bouncer.port()).uri();
      for (String table : List.of("appended", "upserted", "ordered")) {
        boolean keyed = !table.equals("appended");
        try (TaskDriver driver =
            start(
                endpoint,
                "table=" + table,
                "table.create=true",
                "timestamp_field=at",
                "timezone=Asia/Tokyo",
                "batch.max_events=2",
                keyed ? UPSERT : "write.mode=insert",
                keyed ? "write.key=id" : "write.key=")) {
          IntStream.range(0, 30)
              .forEach(
                  n ->
                      send(
                          "{'id':"
                              + n % 10
                              + ",'n':"
                              + (n == 15 ? "'bad'" : n)
                              + ",'at':'2025-06-01 09:00'}"));
          driver.drain();
          assertThat(driver.deadLetters()).hasSize(1);
        }
        assertThat(db.count(table + " WHERE at = '2025-06-01 00:00Z'")).isEqualTo(keyed ? 10 : 29);
      }
    }
  }
}
