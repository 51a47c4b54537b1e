package io.culvert.benchmark;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Prints results as they come and the ratios at the end, as Markdown tables. */
final class Report {
  private final List<String> ratios = new ArrayList<>();
  private boolean hasHeading;

  void add(Case result) {
    if (!hasHeading) {
      System.out.println(
          "| Case | Records/s | Spread | To the last record | Worker CPU, µs a record |\n|---|--:|--:|--:|--:|");
      hasHeading = true;
    }
    double cpu = result.median(Run::cpuMicros);
    System.out.printf(
        Locale.ROOT,
        "| %s | %,d | %.0f%% | %,d | %s |%n",
        result.label(),
        Math.round(result.median(Run::steadyRate) / 1000) * 1000,
        100 * result.spread(),
        Math.round(result.median(Run::wholeRate) / 1000) * 1000,
        Double.isNaN(cpu) ? "" : String.format(Locale.ROOT, "%.1f", cpu));
  }

  void atLeast(double target, Case result, Case baseline) {
    double steady = result.median(Run::steadyRate) / baseline.median(Run::steadyRate);
    double whole = result.median(Run::wholeRate) / baseline.median(Run::wholeRate);
    add(
        result.label() + " / " + baseline.label(),
        steady,
        twoPlaces(whole),
        "≥ " + target,
        steady >= target);
  }

  void atMost(double target, String label, double ratio) {
    add(label, ratio, "", "≤ " + target, ratio <= target);
  }

  void print() {
    System.out.println(
        "\n| Ratio | Measured | To the last record | Target | Met |\n|---|--:|--:|--:|---|");
    ratios.forEach(System.out::println);
  }

  private void add(String label, double ratio, String whole, String target, boolean met) {
    ratios.add(
        "| "
            + String.join(" | ", label, twoPlaces(ratio), whole, target, met ? "yes" : "no")
            + " |");
  }

  private static String twoPlaces(double number) {
    return String.format(Locale.ROOT, "%.2f", number);
  }
}
