<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.batchgemm</groupId>
    <artifactId>batchgemm-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>batchgemm-examples</artifactId>
  <name>BatchGemm examples</name>
  <description>Runnable examples.</description>

  <properties>
    <module.name>dev.batchgemm.examples</module.name>
    <unpublished>true</unpublished>
    <!-- What -Pdemo runs; -Dexample=normals.NormalsDemo names another. -->
    <example>fem.StiffnessDemo</example>
    <example.class>dev.batchgemm.examples.${example}</example.class>
    <example.phase>none</example.phase>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.batchgemm</groupId>
      <artifactId>batchgemm-layers</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.nd4j</groupId>
      <artifactId>nd4j-native</artifactId>
      <version>${nd4j.version}</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <environmentVariables>
            <!-- ND4J's idle workers spin, which makes small training steps crawl on a busy machine. -->
            <OMP_NUM_THREADS>1</OMP_NUM_THREADS>
          </environmentVariables>
        </configuration>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>announce-example</id>
            <phase>${demo.phase}</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <commandlineArgs>${demo.announce} Running ${example.class}</commandlineArgs>
            </configuration>
          </execution>
          <execution>
            <id>example</id>
            <phase>${example.phase}</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <arguments>
                <argument>-classpath</argument>
                <classpath/>
                <argument>${example.class}</argument>
              </arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>demo</id>
      <properties>
        <example.phase>process-classes</example.phase>
        <maven.main.skip>false</maven.main.skip>
      </properties>
    </profile>
    <profile>
      <id>attention-demo</id>
      <properties>
        <example>attention.AttentionDemo</example>
        <example.phase>process-classes</example.phase>
        <maven.main.skip>false</maven.main.skip>
      </properties>
    </profile>
  </profiles>
</project>
