package io.culvert.azure;

import io.culvert.azure.format.FormatSettings;
import io.culvert.azure.storage.StorageSettings;
import io.culvert.common.settings.Placeholders;
import io.culvert.common.settings.Setting;
import io.culvert.common.settings.SettingException;
import io.culvert.common.settings.SettingValues;
import io.culvert.common.settings.SettingsCatalog;
import io.culvert.common.sink.Delivery;
import io.culvert.common.sink.PipelineSettings;
import io.culvert.common.template.Strftime;
import io.culvert.common.template.Template;
import java.util.Optional;

/** Every setting of the Azure Blob Storage sink. */
public final class AzureBlobSettings {
  static final Setting<Template> PREFIX =
      Setting.text(
              "blob_prefix",
              "A template for the start of each blob's name, on the event's fields and time. Events with different prefixes go to different blobs. End it with `/` for a folder.")
          .verbatim()
          .map(Placeholders::refuseEvenUnclosed)
          .map(Template::parse)
          .withDefault("blob/%F/");
  static final Setting<Strftime> TIME_FORMAT =
      Setting.text(
              "blob_time_format",
              "The strftime pattern for the time of upload, in UTC, that follows the prefix. May be empty.")
          .verbatim()
          .map(Placeholders::refuseEvenUnclosed)
          .map(Strftime::parse)
          .withDefault("%s");
  static final Setting<Boolean> APPEND_UUID =
      Setting.flag(
              "blob_append_uuid",
              "Adds a random UUID to each name. Without it, a name that is taken gets a number.")
          .withDefault(true);
  static final Setting<String> EXTENSION =
      Setting.text(
              "blob_extension",
              "Replaces `.log`, `.log.gz` or `.log.zst`. The leading dot is optional.")
          .check(
              text -> text.matches("\\.?[\\w-]+(\\.[\\w-]+)*"),
              "must be letters, digits and dots, such as json.gz")
          .map(text -> text.startsWith(".") ? text : "." + text);
  static final Setting<Delivery> DELIVERY =
      Delivery.setting(
          Delivery.AT_LEAST_ONCE,
          "`exactly_once` keeps each partition's progress in the container, and names blobs after their offsets.");

  static final PipelineSettings PIPELINE =
      new PipelineSettings(
          new PipelineSettings.Defaults(10_485_760, Long.MAX_VALUE, 300, "50", 250, 3600));

  public static final SettingsCatalog CATALOG = catalog();

  private AzureBlobSettings() {}

  static boolean isExactlyOnce(SettingValues values) {
    return Delivery.isExactlyOnce(values, DELIVERY);
  }

  private static SettingsCatalog catalog() {
    SettingsCatalog catalog = new SettingsCatalog();
    StorageSettings.addTo(catalog);
    catalog.group("Blobs", PREFIX, TIME_FORMAT, APPEND_UUID, EXTENSION, DELIVERY);
    BlobHeaders.addTo(catalog);
    FormatSettings.addTo(catalog);
    return PIPELINE
        .addTo(catalog)
        .rule(Prefixes::checkTemplate)
        .rule(TimedNames::checkTimeFormat)
        .rule(values -> refuseWithExactlyOnce(values, TIME_FORMAT))
        .rule(values -> refuseWithExactlyOnce(values, APPEND_UUID));
  }

  private static void refuseWithExactlyOnce(SettingValues values, Setting<?> naming) {
    Optional<String> given = values.raw(naming.name()).filter(text -> values.isSet(naming));
    boolean changed =
        given.filter(text -> !text.strip().equalsIgnoreCase(naming.defaultText())).isPresent();
    if (isExactlyOnce(values) && changed) {
      throw new SettingException(
          naming,
          "cannot be changed with delivery=exactly_once, which names blobs after their offsets and an id. Remove it; the event's time can go in blob_prefix");
    }
  }
}
