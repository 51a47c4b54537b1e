package io.culvert.exec;

import static org.assertj.core.api.Assertions.assertThat;

import io.culvert.exec.command.CommandLine;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExecSourceConnectorTest extends ExecFixture {
  @Test
  void thereIsAlwaysOneTask() {
    ExecSourceConnector connector = new ExecSourceConnector();
    connector.start(config("command=true"));

    assertThat(connector.taskConfigs(8)).hasSize(1);
  }

  @Test
  void theRequiredSettingsAreNamed() {
    assertThat(problems("topic=", "mode=")).containsOnlyKeys("topic", "mode", "command");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          command=no-such-program               | command           | not found on the worker's PATH
          command=["echo hi"]                   | command           | arguments as separate words
          command=/etc/passwd                   | command           | not executable
          command=[]                            | command           | must name a program
          command=['echo']                      | command           | not valid JSON
          command=["echo", null]                | command           | only strings
          command=["echo", "\\u0000"]           | command           | NUL
          command=echo it's                     | command           | never closed
          command=echo ${env:TOKEN}             | command           | was not resolved
          environment.A=${file:/a:b}            | environment.A     | was not resolved
          environment.A-B=1                     | environment.A-B   | letters, digits
          topic=a,b                             | topic             | one topic's name
          topics=a                              | topics            | in topic
          working_directory=/no/such/place      | working_directory | not a directory
          decoding.charset=klingon              | decoding.charset  | character set
          decoding.codek=json                   | decoding.codek    | decoding.codec
          scheduled.exec_interval_secs=0        | scheduled.exec_interval_secs | above 0
          maximum_buffer_size_bytes=0           | maximum_buffer_size_bytes    | at least 1
          framing.method=character_delimited    | framing.character_delimited.delimiter | required
          framing.character_delimited.delimiter=é | framing.character_delimited.delimiter | ASCII
          framing.character_delimited.delimiter=, | framing.character_delimited.delimiter | no effect
          value.converter=org.apache.kafka.connect.json.JsonConverter | output.format | ByteArray
          value.converter=com.example.JsonConverter | output.format | ByteArray
          """)
  void aMistakeIsReportedOnItsOwnKey(String setting, String key, String advice) {
    Map<String, String> problems = problems("command=true", setting);

    assertThat(problems).containsOnlyKeys(key);
    assertThat(problems.get(key)).contains(advice).doesNotContain("\n");
  }

  @Test
  void aCommandTooLongForARecordIsRefused() {
    assertThat(problems("command=echo " + "x ".repeat(200_000)).get("command"))
        .contains("too long");
  }

  @Test
  void aCommandIsAJsonArrayOrQuotedWords() {
    assertThat(CommandLine.parse(" [ \"a b\", \"\", 5 ]\r\n")).containsExactly("a b", "", "5");
    assertThat(CommandLine.parse("a\\ b 'c \\d'\"e \\\" \\f\" '' \\\n ${G:-h} *"))
        .containsExactly("a b", "c \\de \" \\f", "", "${G:-h}", "*");
    assertThat(CommandLine.parse("[ -f x ]")).containsExactly("[", "-f", "x", "]");
  }
}
