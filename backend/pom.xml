<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.batchgemm</groupId>
    <artifactId>batchgemm-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>batchgemm-backend</artifactId>
  <name>BatchGemm backend</name>
  <description>Plugs BatchGemm into ND4J. The one dependency that an ND4J user adds.</description>

  <properties>
    <module.name>dev.batchgemm.backend</module.name>
    <!-- This module has no public API, and repositories want a Javadoc jar all the same. -->
    <javadoc.excluded>nothing</javadoc.excluded>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.batchgemm</groupId>
      <artifactId>batchgemm-ops</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.nd4j</groupId>
      <artifactId>nd4j-native</artifactId>
      <version>${nd4j.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <!-- nd4j-api brings it; "provided" keeps us from overriding the version that a user has. -->
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
      <version>4.3.0</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.nd4j</groupId>
      <artifactId>nd4j-cuda-11.6</artifactId>
      <version>${nd4j.version}</version>
      <scope>provided</scope>
      <exclusions>
        <!-- Compiling needs none of its native jars. -->
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <executions>
          <execution>
            <!-- ND4J loads these classes on every Java that it runs on. They are compiled and checked
                 with the rest, and again here: the compiler plug-in would take them for up to date. -->
            <id>java-11</id>
            <phase>compile</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/javac</executable>
              <workingDirectory>${project.build.sourceDirectory}/dev/batchgemm/backend/internal</workingDirectory>
              <arguments>
                <argument>-J-XX:TieredStopAtLevel=1</argument>
                <argument>--release=11</argument>
                <argument>-g</argument>
                <argument>-proc:none</argument>
                <argument>-d</argument>
                <argument>${project.build.outputDirectory}</argument>
                <argument>-classpath</argument>
                <classpath/>
                <argument>DelegatingBackend.java</argument>
                <argument>cpu/BatchGemmCpuBackend.java</argument>
                <argument>cuda/BatchGemmCudaBackend.java</argument>
              </arguments>
              <classpathScope>compile</classpathScope>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
