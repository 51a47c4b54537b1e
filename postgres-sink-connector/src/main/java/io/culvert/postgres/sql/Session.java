package io.culvert.postgres.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.nio.ByteBuffer;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.postgresql.copy.CopyIn;
import org.postgresql.core.BaseConnection;
import org.postgresql.jdbc.PgArray;

/** A connection inside a transaction. */
public final class Session {
  /** Reads the current row of a result. */
  public interface RowReader<R> {
    R read(ResultSet row) throws SQLException;
  }

  /** Text whose type the server infers from where it stands. */
  public record Untyped(@Nullable String text) {}

  /** An array of the type with this oid, in binary, up to the buffer's position. */
  public record BinaryArray(int oid, ByteBuffer data) {}

  private static final String END_HOLDERS =
      """
      SELECT pg_terminate_backend(l.pid)
      FROM pg_locks l JOIN pg_stat_activity a USING (pid)
      WHERE l.locktype = 'advisory' AND l.objsubid = 1 AND l.pid <> pg_backend_pid()
        AND (l.classid::int8 << 32 | l.objid::int8) = ?
        AND a.datname = current_database() AND a.usename = current_user
      """;

  private final BaseConnection connection;
  private final String preamble;

  private Session(BaseConnection connection, String preamble) {
    this.connection = connection;
    this.preamble = preamble;
  }

  static Session begin(BaseConnection connection, String preamble) throws SQLException {
    Session session = new Session(connection, preamble);
    session.execute(preamble);
    return session;
  }

  /** Runs statements that have no parameters, in one round trip. */
  public void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.setEscapeProcessing(false);
      statement.execute(sql);
    }
  }

  @CanIgnoreReturnValue
  public int update(String sql, List<?> parameters) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      bind(statement, parameters);
      statement.execute();
      return statement.getUpdateCount();
    }
  }

  public <R> List<R> query(String sql, List<?> parameters, RowReader<R> reader)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      bind(statement, parameters);
      try (ResultSet rows = statement.executeQuery()) {
        List<R> results = new ArrayList<>();
        while (rows.next()) {
          results.add(reader.read(rows));
        }
        return results;
      }
    }
  }

  /** The value of one boolean expression. */
  public boolean holds(String expression, Object... parameters) throws SQLException {
    return query("SELECT " + expression, List.of(parameters), row -> row.getBoolean(1)).get(0);
  }

  public CopyIn copy(String sql) throws SQLException {
    return connection.getCopyAPI().copyIn(sql);
  }

  public int serverVersion() throws SQLException {
    return connection.getMetaData().getDatabaseMajorVersion();
  }

  /** Waits for an advisory lock that lasts until the transaction ends. */
  public void lock(String name) throws SQLException {
    update("SELECT pg_advisory_xact_lock(?)", List.of(lockKey(name)));
  }

  /**
   * Takes a lock that has one rightful holder. Anyone else who has it is a frozen task or the far
   * end of a dead connection, whose row locks would never go, so its backend is ended.
   */
  public void takeOver(String name) throws SQLException {
    if (!holds("pg_try_advisory_xact_lock(?)", lockKey(name))) {
      update(END_HOLDERS, List.of(lockKey(name)));
      lock(name);
    }
  }

  public void commit() throws SQLException {
    connection.commit();
  }

  public void commitAndBegin() throws SQLException {
    commit();
    execute(preamble);
  }

  private static long lockKey(String name) {
    UUID hash = UUID.nameUUIDFromBytes(("culvert/" + name).getBytes(UTF_8));
    return hash.getMostSignificantBits() ^ hash.getLeastSignificantBits();
  }

  private void bind(PreparedStatement statement, List<?> parameters) throws SQLException {
    int position = 0;
    for (Object parameter : parameters) {
      if (parameter instanceof Untyped untyped) {
        statement.setObject(++position, untyped.text(), Types.OTHER);
      } else if (parameter instanceof BinaryArray array) {
        byte[] bytes = Arrays.copyOf(array.data().array(), array.data().position());
        statement.setArray(++position, new PgArray(connection, array.oid(), bytes));
      } else {
        statement.setObject(++position, parameter);
      }
    }
  }
}
