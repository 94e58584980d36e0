<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.batchgemm</groupId>
    <artifactId>batchgemm-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>batchgemm-conformance</artifactId>
  <name>BatchGemm conformance</name>
  <description>Checks that need more than a JDK and g++: outside test suites, other processors, sanitizers.</description>

  <properties>
    <module.name>dev.batchgemm.conformance</module.name>
    <unpublished>true</unpublished>
    <!-- Each profile below switches on the tests with its name as their tag. -->
    <tag.netlib>none</tag.netlib>
    <tag.numpy>none</tag.numpy>
    <tag.aarch64>none</tag.aarch64>
    <tag.no-avx>none</tag.no-avx>
    <tag.sanitizers>none</tag.sanitizers>
    <tag.windows>none</tag.windows>
    <tag.symbols>none</tag.symbols>
    <tag.native-build>none</tag.native-build>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.batchgemm</groupId>
      <artifactId>batchgemm-backend</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.nd4j</groupId>
      <artifactId>nd4j-native</artifactId>
      <version>${nd4j.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <groups>${tag.netlib},${tag.numpy},${tag.aarch64},${tag.no-avx},${tag.sanitizers},${tag.windows},${tag.symbols},${tag.native-build}</groups>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>netlib</id>
      <properties>
        <tag.netlib>netlib</tag.netlib>
      </properties>
    </profile>
    <profile>
      <id>numpy</id>
      <properties>
        <tag.numpy>numpy</tag.numpy>
      </properties>
    </profile>
    <profile>
      <id>aarch64</id>
      <properties>
        <tag.aarch64>aarch64</tag.aarch64>
      </properties>
    </profile>
    <profile>
      <id>no-avx</id>
      <properties>
        <tag.no-avx>no-avx</tag.no-avx>
      </properties>
    </profile>
    <profile>
      <id>sanitizers</id>
      <properties>
        <tag.sanitizers>sanitizers</tag.sanitizers>
      </properties>
    </profile>
    <profile>
      <id>windows</id>
      <properties>
        <tag.windows>windows</tag.windows>
      </properties>
    </profile>
    <profile>
      <id>symbols</id>
      <properties>
        <tag.symbols>symbols</tag.symbols>
      </properties>
    </profile>
    <profile>
      <id>native-build</id>
      <properties>
        <tag.native-build>native-build</tag.native-build>
      </properties>
    </profile>
  </profiles>
</project>
