package io.ebb.bench.measure.methods;

/** What a cell times. Each call goes over all of a buffer, unless it makes a view. */
enum Call {
  GET("accessors"),
  SET("accessors"),
  READ("accessors"),
  INDEX_OF("searches"),
  FOR_EACH_BYTE("searches"),
  FOR_EACH_BYTE_DESC("searches"),
  IS_TEXT("searches"),
  TO_STRING("text"),
  SET_TEXT("text"),
  ARRAY_COPY("copies"),
  BUFFER_COPY("copies"),
  COPY("copies"),
  HASH_CODE("comparisons"),
  EQUALS("comparisons"),
  COMPARE_TO("comparisons"),
  SLICE("views"),
  RETAINED_SLICE("views"),
  NIO_BUFFERS("views");

  final String family;

  Call(String family) {
    this.family = family;
  }
}
