package io.culvert.common.settings;

/** What a connector's own config says of its converters. The worker's defaults cannot be seen. */
public final class Converters {
  public static final String KEY = "key.converter";
  public static final String VALUE = "value.converter";

  private Converters() {}

  /** Whether the setting names this one of Connect's own, such as ByteArray, in any spelling. */
  public static boolean is(SettingValues values, String setting, String alias) {
    return values
        .raw(setting)
        .orElse("")
        .strip()
        .matches("(org\\.apache\\.kafka\\.connect\\.\\w+\\.)?" + alias + "(Converter)?");
  }

  /** Whether anything stands between the converters and the task. */
  public static boolean haveTransforms(SettingValues values) {
    return !values.raw("transforms").orElse("").isBlank();
  }
}
