package io.ebb.bench.support.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.PooledByteBufAllocator;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class ContenderTest {
  @Test
  void aVariantCarriesItsPropertiesFlagsAndJar() {
    assertThat(Contender.parseAll("ebb[a.b=c, -Xint,jar=old.jar,as=old], org.example.Mine"))
        .containsExactly(
            new Contender("old", "ebb", List.of("-Da.b=c", "-Xint"), List.of(Path.of("old.jar"))),
            new Contender("Mine", "org.example.Mine", List.of(), List.of()));
  }

  @Test
  void aSharedInstanceCanBeNamedAndGivenAnAgent() {
    String name = "io.netty.buffer.PooledByteBufAllocator.DEFAULT";
    assertThat(Contender.parse(name).label()).isEqualTo("PooledByteBufAllocator.DEFAULT");
    assertThat(Allocators.create(name)).isSameAs(PooledByteBufAllocator.DEFAULT);
    assertThat(Contender.parse("pooled.DEFAULT[-javaagent:a.jar=b,as=agent]"))
        .isEqualTo(
            new Contender("agent", "pooled.DEFAULT", List.of("-javaagent:a.jar=b"), List.of()));
  }

  @Test
  void aSettingWithoutAValueIsRefused() {
    assertThatThrownBy(() -> Contender.parse("ebb[fast]")).hasMessageContaining("'fast'");
  }
}
