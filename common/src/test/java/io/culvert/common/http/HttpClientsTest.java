package io.culvert.common.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import io.culvert.common.settings.SettingsCatalog;
import io.culvert.common.sink.DeliveryException;
import io.culvert.testbed.FaultProxy;
import io.culvert.testbed.HttpProxy;
import io.culvert.testbed.Loopback;
import io.culvert.testbed.PrivateCa;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import mockwebserver3.MockResponse;
import mockwebserver3.MockWebServer;
import mockwebserver3.SocketEffect;
import okhttp3.Call;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class HttpClientsTest {
  private static final SettingsCatalog CATALOG = HttpSettings.addTo(new SettingsCatalog());
  private static final PrivateCa CA = PrivateCa.create();
  private static final PrivateCa.Identity IDENTITY = CA.issueForLoopback();

  private final MockWebServer server = new MockWebServer();
  private final HttpProxy proxy = HttpProxy.start("ann", "p@ss/é");
  private final String proxyUrl = "http://ann:p%40ss%2F%C3%A9@" + proxy.address();
  private String scheme = "http";

  @BeforeEach
  void start() throws IOException {
    server.start(InetAddress.getAllByName(Loopback.HOST)[0], 0);
  }

  @AfterEach
  void stop() {
    proxy.close();
    server.close();
  }

  @ParameterizedTest
  @CsvSource({"307, 0", "408, 0", "503, 0", "503, 99999999999999"})
  void neitherFollowsNorRepeats(int status, String retryAfter) throws IOException {
    server.enqueue(
        new MockResponse.Builder()
            .code(status)
            .addHeader("Location", "/other")
            .addHeader("Retry-After", retryAfter)
            .build());
    answerOk();

    assertThat(post(Map.of(), Map.of())).isEqualTo(status);
    assertThat(server.getRequestCount()).isOne();
  }

  @Test
  void doesNotResendABodyWhenAPooledConnectionBreaks() throws IOException {
    answerOk();
    server.enqueue(
        new MockResponse.Builder()
            .onResponseStart(SocketEffect.ShutdownConnection.INSTANCE)
            .build());
    answerOk();
    OkHttpClient client = HttpClients.open(CATALOG.read(Map.of()), Map.of());
    client.newCall(request()).execute().close();

    Throwable failure = catchThrowable(() -> client.newCall(request()).execute().close());
    HttpClients.close(client);

    assertThat(HttpFailures.unanswered("host", failure).isRetriable()).isTrue();
    assertThat(server.getRequestCount()).isEqualTo(2);
  }

  @Test
  void aRetryAfterATimeoutDoesNotTakeTheNextDeadConnection() throws IOException {
    OkHttpClient client = HttpClients.open(CATALOG.read(Map.of()), Map.of());
    try (FaultProxy network = FaultProxy.to(server.getPort())) {
      Request request =
          request().newBuilder().url("http://" + Loopback.HOST + ":" + network.port()).build();
      List<Response> unread = new ArrayList<>();
      for (int i = 0; i < 3; i++) {
        server.enqueue(new MockResponse.Builder().body("keeps its connection busy").build());
        unread.add(client.newCall(request).execute());
      }
      unread.forEach(Response::close);
      assertThat(client.connectionPool().idleConnectionCount()).isEqualTo(3);
      network.hangOpenConnections();
      answerOk();

      Call hung = client.newCall(request);
      hung.timeout().timeout(500, TimeUnit.MILLISECONDS);
      assertThat(catchThrowable(hung::execute)).isInstanceOf(IOException.class);

      assertThat(client.connectionPool().idleConnectionCount()).isZero();
      try (Response retried = client.newCall(request).execute()) {
        assertThat(retried.code()).isEqualTo(200);
      }
    } finally {
      HttpClients.close(client);
    }
  }

  @Test
  void logsInToTheProxyOfAPlainRequest() throws IOException {
    answerOk();

    assertThat(post(Map.of("proxy.http", proxyUrl), Map.of())).isEqualTo(200);
    assertThat(proxy.requests()).containsExactly("POST " + request().url());
  }

  @Test
  void tunnelsTlsAndKeepsThePasswordFromTheDestination() throws Exception {
    useTls(IDENTITY);

    assertThat(
            post(
                Map.of("proxy.https", proxyUrl, "tls.ca_file", CA.certificateFile().toString()),
                Map.of()))
        .isEqualTo(200);
    assertThat(proxy.requests()).containsExactly("CONNECT 127.0.0.1:" + server.getPort());
    assertThat(server.takeRequest().getHeaders().get("Proxy-Authorization")).isNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"http", "https"})
  void aRefusedProxyLoginIsFatal(String target) {
    scheme = target;

    DeliveryException failure =
        failure(Map.of("proxy." + target, "ann:hunter2@" + proxy.address()), Map.of());

    assertThat(failure.isRetriable()).isFalse();
    assertThat(failure.explanation())
        .startsWith("proxy." + target + ": ")
        .contains("407")
        .doesNotContain("hunter2");
  }

  @ParameterizedTest
  @CsvSource({
    "name, any, http_proxy, 1",
    "name, any, HTTP_PROXY, 1",
    "name, any, https_proxy, 0",
    "proxy.enabled, false, http_proxy, 0",
    "proxy.no_proxy, 127.0.0.0/8, http_proxy, 0",
    "proxy.no_proxy, other.test, http_proxy, 1"
  })
  void fallsBackToTheEnvironment(String key, String value, String variable, int proxied)
      throws IOException {
    answerOk();

    assertThat(post(Map.of(key, value), Map.of(variable, proxyUrl))).isEqualTo(200);
    assertThat(proxy.requests()).hasSize(proxied);
  }

  @Test
  void aConfiguredNoProxyReplacesTheEnvironments() throws IOException {
    answerOk();
    answerOk();

    post(Map.of("proxy.http", proxyUrl), Map.of("NO_PROXY", "*"));
    assertThat(proxy.requests()).isEmpty();
    post(Map.of("proxy.http", proxyUrl, "proxy.no_proxy", "other.test"), Map.of("NO_PROXY", "*"));
    assertThat(proxy.requests()).hasSize(1);
  }

  @Test
  void aBrokenVariableIsNotSilentlyBypassed() {
    DeliveryException failure =
        failure(Map.of(), Map.of("http_proxy", "socks5://ann:hunter2@" + proxy.address()));

    assertThat(failure.explanation()).contains("http_proxy", "SOCKS").doesNotContain("hunter2");
    assertThat(server.getRequestCount()).isZero();
  }

  @Test
  void aMalformedProxyUrlIsRefusedWithoutQuotingIt() {
    assertThatThrownBy(() -> CATALOG.read(Map.of("proxy.http", "http://ann:12/hunter2@proxy.test")))
        .hasMessageContaining("percent-encoded")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void anUnknownAuthorityIsFatal() {
    useTls(IDENTITY);

    assertThat(failure(Map.of(), Map.of()).explanation())
        .startsWith("tls.ca_file: ")
        .contains("is not trusted");
  }

  @Test
  void aCertificateForAnotherHostIsFatal() {
    useTls(CA.issue("other.test"));

    assertThat(
            failure(Map.of("tls.ca_file", CA.certificateFile().toString()), Map.of()).explanation())
        .contains("is not issued for");
  }

  @Test
  void readsACaFileSavedOnWindows(@TempDir Path directory) throws IOException {
    useTls(IDENTITY);
    Path file =
        Files.writeString(
            directory.resolve("ca.pem"),
            "\uFEFF" + Files.readString(CA.certificateFile()).replace("\n", "\r\n"));

    assertThat(post(Map.of("tls.ca_file", file.toString()), Map.of())).isEqualTo(200);
  }

  @Test
  void refusesACaFileThatHoldsNoCertificate(@TempDir Path directory) {
    assertThatThrownBy(() -> CATALOG.read(Map.of("tls.ca_file", IDENTITY.keyFile().toString())))
        .hasMessageContaining("must hold PEM or DER certificates");
    assertThatThrownBy(
            () -> CATALOG.read(Map.of("tls.ca_file", directory.resolve("absent").toString())))
        .hasMessageContaining("on every worker");
  }

  @Test
  void closingCancelsCallsAndEndsConnections() throws Exception {
    server.enqueue(new MockResponse.Builder().onResponseStart(SocketEffect.Stall.INSTANCE).build());
    OkHttpClient client = HttpClients.open(CATALOG.read(Map.of()), Map.of());
    Call call = client.newCall(request());
    CompletableFuture<Throwable> failure =
        CompletableFuture.supplyAsync(() -> catchThrowable(call::execute));
    server.takeRequest();

    HttpClients.close(client);

    assertThat(failure.get()).isInstanceOf(IOException.class);
    assertThat(call.isCanceled()).isTrue();
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> client.connectionPool().connectionCount() == 0);
  }

  @Test
  void theEndOfARequestIsNotHeldBackForAnAcknowledgement() throws IOException {
    answerOk();
    List<Boolean> noDelay = new ArrayList<>();
    OkHttpClient client =
        HttpClients.open(CATALOG.read(Map.of()), Map.of())
            .newBuilder()
            .addNetworkInterceptor(
                chain -> {
                  noDelay.add(chain.connection().socket().getTcpNoDelay());
                  return chain.proceed(chain.request());
                })
            .build();
    client.newCall(request()).execute().close();
    HttpClients.close(client);

    assertThat(noDelay).containsExactly(true);
  }

  @Test
  void sortsStatuses() {
    assertThat(IntStream.rangeClosed(200, 504).filter(HttpFailures::isTransient))
        .containsExactly(408, 429, 500, 502, 503, 504);
  }

  private void answerOk() {
    server.enqueue(new MockResponse.Builder().build());
  }

  private void useTls(PrivateCa.Identity identity) {
    server.useHttps(identity.sslContext().getSocketFactory());
    scheme = "https";
    answerOk();
  }

  private Request request() {
    return new Request.Builder()
        .url(scheme + "://127.0.0.1:" + server.getPort() + "/write")
        .post(RequestBody.create(new byte[] {1}))
        .build();
  }

  private int post(Map<String, String> config, Map<String, String> environment) throws IOException {
    OkHttpClient client = HttpClients.open(CATALOG.read(config), environment);
    try (Response response = client.newCall(request()).execute()) {
      return response.code();
    } finally {
      HttpClients.close(client);
    }
  }

  private DeliveryException failure(Map<String, String> config, Map<String, String> environment) {
    return HttpFailures.unanswered("127.0.0.1", catchThrowable(() -> post(config, environment)));
  }
}
