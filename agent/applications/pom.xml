<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- Not a child of Ebb's build: each application runs on the Netty that its framework picks. -->
  <groupId>io.ebb.applications</groupId>
  <artifactId>applications</artifactId>
  <version>0</version>
  <packaging>pom</packaging>
  <description>Programs that know nothing of Ebb, for the tests of the agent and the flag.</description>

  <modules>
    <module>vertx-4</module>
    <module>vertx-5</module>
    <module>grpc-shaded</module>
  </modules>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <maven.compiler.parameters>true</maven.compiler.parameters>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <project.build.outputTimestamp>2026-12-21T00:00:00Z</project.build.outputTimestamp>
    <grpc.version>1.85.1</grpc.version>
  </properties>

  <build>
    <finalName>app</finalName>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-compiler-plugin</artifactId>
          <version>3.16.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.5.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <version>3.5.6</version>
        </plugin>
        <plugin>
          <artifactId>maven-dependency-plugin</artifactId>
          <version>3.11.0</version>
          <executions>
            <execution>
              <phase>package</phase>
              <goals>
                <goal>build-classpath</goal>
              </goals>
              <configuration>
                <outputFile>${project.build.directory}/classpath</outputFile>
              </configuration>
            </execution>
          </executions>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>

  <profiles>
    <profile>
      <!-- scripts/applications builds and runs these. -->
      <id>all-applications</id>
      <modules>
        <module>spring-3</module>
        <module>spring-4</module>
        <module>quarkus</module>
        <module>grpc</module>
        <module>lettuce</module>
        <module>arrow</module>
      </modules>
    </profile>
    <profile>
      <!-- scripts/big-programs builds and runs these. -->
      <id>big-programs</id>
      <modules>
        <module>workload</module>
        <module>bookkeeper</module>
        <module>spark-3</module>
        <module>spark-4</module>
        <module>artemis</module>
      </modules>
    </profile>
  </profiles>
</project>
