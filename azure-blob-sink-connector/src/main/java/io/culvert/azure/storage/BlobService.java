package io.culvert.azure.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.azure.core.util.DateTimeRfc1123;
import io.culvert.common.http.HttpClients;
import io.culvert.common.http.HttpFailures;
import io.culvert.common.http.RetryAfter;
import io.culvert.common.settings.SettingValues;
import io.culvert.common.sink.Attempt;
import io.culvert.common.sink.DeliveryException;
import io.culvert.common.telemetry.Telemetry;
import io.micrometer.core.instrument.Counter;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;

/** Authorises and sends requests about one container, and sorts their failures. */
final class BlobService implements AutoCloseable {
  private static final String API_VERSION = "2023-11-03";
  private static final long LONGEST_ERROR_BYTES = 64 * 1024;

  private final Account account;
  private final String container;
  private final HttpUrl containerUrl;
  private final OkHttpClient client;
  private final Credential credential;
  private final Counter errorResponses;
  private final Counter unanswered;

  BlobService(SettingValues values, Telemetry telemetry) {
    account = Account.of(values);
    container = values.get(StorageSettings.CONTAINER);
    containerUrl = account.endpoint().newBuilder().addPathSegment(container).build();
    client = HttpClients.open(values);
    credential = account.credential().apply(client);
    errorResponses = telemetry.counter("http_error_response_total");
    unanswered = telemetry.counter("http_request_errors_total");
  }

  HttpUrl.Builder containerUrl() {
    return containerUrl.newBuilder();
  }

  HttpUrl.Builder url(String blob) {
    String path = URLEncoder.encode(blob, UTF_8).replace("+", "%20").replace("%2F", "/");
    return containerUrl().encodedPath(containerUrl.encodedPath() + "/" + path);
  }

  Answer put(HttpUrl.Builder url, byte[] body, List<Map<String, String>> headers, Attempt attempt) {
    Request.Builder request = new Request.Builder().url(url.build()).put(RequestBody.create(body));
    headers.forEach(group -> group.forEach(request::header));
    return send(request.header("Content-Length", Integer.toString(body.length)), attempt);
  }

  Answer fetch(String method, HttpUrl.Builder url, Attempt attempt) {
    return send(new Request.Builder().url(url.build()).method(method, null), attempt);
  }

  /**
   * Returns a success and throws anything else.
   *
   * @param permission what the request needed the right to do
   */
  Answer require(Answer answer, String permission) {
    // A gateway's own page must not pass for a stored blob.
    if (answer.status() / 100 == 2 && answer.headers().get("x-ms-request-id") != null) {
      return answer;
    }
    errorResponses.increment();
    throw failure(answer, permission);
  }

  @Override
  public void close() {
    HttpClients.close(client);
    credential.close();
  }

  private Answer send(Request.Builder request, Attempt attempt) {
    request
        .header("x-ms-version", API_VERSION)
        .header("x-ms-date", DateTimeRfc1123.toRfc1123String(OffsetDateTime.now(ZoneOffset.UTC)));
    try (Response response =
        HttpClients.execute(client, credential.authorize(request.build()), attempt)) {
      String body =
          (response.isSuccessful() ? response.body() : response.peekBody(LONGEST_ERROR_BYTES))
              .string();
      return new Answer(response.code(), response.headers(), body);
    } catch (IOException e) {
      unanswered.increment();
      throw HttpFailures.unanswered(containerUrl.host(), e);
    }
  }

  private DeliveryException failure(Answer answer, String permission) {
    String host = containerUrl.host();
    if (HttpFailures.isTransient(answer.status())) {
      return DeliveryException.retry(host + " answered " + answer, RetryAfter.of(answer.headers()));
    }
    if (answer.is("ContainerNotFound") || answer.is("ContainerBeingDeleted")) {
      return DeliveryException.fatal(
          StorageSettings.CONTAINER,
          "container '"
              + container
              + "' does not exist at "
              + host
              + ". Create it, or correct the name");
    }
    if (answer.is("AuthorizationPermissionMismatch")) {
      return DeliveryException.fatal(
          credential.setting(),
          "the credential may not "
              + permission
              + " blobs in container '"
              + container
              + "' ("
              + answer
              + "). "
              + credential.howToGrant(permission));
    }
    if (answer.status() == 401 || answer.status() == 403) {
      return DeliveryException.fatal(
          credential.setting(),
          host
              + " refused the credential ("
              + answer
              + "). "
              + credential.whatToCheck()
              + ", and that the account's firewall admits this worker");
    }
    if (answer.headers().get("x-ms-request-id") == null) {
      return DeliveryException.fatal(
          account.setting(),
          host
              + " answered "
              + answer
              + ", and not as a Blob service does. Check the endpoint and any proxy");
    }
    return DeliveryException.fatal(
        account.setting(),
        host
            + " refused to "
            + permission
            + " a blob ("
            + answer
            + "). Check that the endpoint is the account's own, without the container, and that the account supports block blobs and any tags.*");
  }
}
