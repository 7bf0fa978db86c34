package io.ebb.bench.support.echo;

/**
 * What a client can ask. On the wire a request is its ordinal in one byte, the payload's length in
 * four, and the payload. A reply is the bare payload.
 */
enum Request {
  /** Send the payload back now. */
  ECHO,
  /** Keep the payload until the client collects it or leaves. */
  HOLD,
  /** Send back all that is held, oldest first. */
  COLLECT;

  static final int HEADER_SIZE = 5;

  private static final Request[] BY_CODE = values();

  static Request of(int code) {
    if (code < 0 || code >= BY_CODE.length) {
      throw new IllegalArgumentException("No request has the code " + code + ".");
    }
    return BY_CODE[code];
  }

  @SuppressWarnings("EnumOrdinal") // Both ends of the wire come from one jar.
  int code() {
    return ordinal();
  }
}
