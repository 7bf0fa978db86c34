<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.ebb</groupId>
    <artifactId>ebb-parent</artifactId>
    <version>${revision}</version>
  </parent>

  <artifactId>ebb-jcstress</artifactId>
  <name>Ebb race tests</name>

  <properties>
    <jcstress.version>0.16</jcstress.version>
    <!-- -Praces gives each race about a second. -Plong tries every compiler and placement. -->
    <jcstress.args>-f 1 -fsm 1 -iters 1 -time 700 -sc false -af NONE -spinStyle THREAD_YIELD -jvmArgs -XX:+TieredCompilation</jcstress.args>
    <jcstress.skip>true</jcstress.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.ebb</groupId>
      <artifactId>ebb-allocator</artifactId>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-buffer</artifactId>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jcstress</groupId>
      <artifactId>jcstress-core</artifactId>
      <version>${jcstress.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <annotationProcessorPaths combine.children="append">
            <path>
              <groupId>org.openjdk.jcstress</groupId>
              <artifactId>jcstress-core</artifactId>
              <version>${jcstress.version}</version>
            </path>
          </annotationProcessorPaths>
        </configuration>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.6.4</version>
        <executions>
          <execution>
            <phase>integration-test</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <skip>${jcstress.skip}</skip>
              <executable>${java.home}/bin/java</executable>
              <workingDirectory>${project.build.directory}</workingDirectory>
              <!-- Small strides keep the actors in step, and few allocators in memory. -->
              <commandlineArgs>-cp %classpath io.ebb.jcstress.Races -strideSize 2 -strideCount 20 -pth false -jvmArgsPrepend --enable-native-access=ALL-UNNAMED ${jcstress.args}</commandlineArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>races</id>
      <properties>
        <jcstress.skip>false</jcstress.skip>
      </properties>
    </profile>
    <profile>
      <id>long</id>
      <properties>
        <jcstress.skip>false</jcstress.skip>
        <jcstress.args>-m default</jcstress.args>
      </properties>
    </profile>
  </profiles>
</project>
