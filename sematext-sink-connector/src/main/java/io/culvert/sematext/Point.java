package io.culvert.sematext;

import org.apache.kafka.connect.sink.SinkRecord;

/**
 * One value to send, and the record to blame if it is refused.
 *
 * @param time nanoseconds since 1970
 */
record Point(LineHead head, double value, long time, SinkRecord record) {
  /** About what a value, a time and their separators add to the head. */
  private static final int USUAL_TAIL = 32;

  int estimatedBytes() {
    return head.length() + USUAL_TAIL;
  }
}
