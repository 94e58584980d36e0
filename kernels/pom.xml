<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.batchgemm</groupId>
    <artifactId>batchgemm-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>batchgemm-kernels</artifactId>
  <name>BatchGemm kernels</name>
  <description>Batched matrix multiplication on raw memory.</description>

  <properties>
    <!-- Empty means g++ or clang++, and this machine's platform. -->
    <native.compiler/>
    <native.platform/>
    <native.flags/>
    <!-- all, host (the one that this machine will run), or names such as portable,avx2. -->
    <native.sets>all</native.sets>
    <native.builder>-XX:TieredStopAtLevel=1 -cp "target/native-builder${path.separator}%classpath" NativeBuild</native.builder>
    <native.work>${project.build.directory}/native</native.work>
    <native.output>${project.build.outputDirectory}</native.output>
    <module.name>dev.batchgemm.kernels</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.bytedeco</groupId>
      <artifactId>javacpp</artifactId>
      <version>${javacpp.version}</version>
    </dependency>
    <dependency>
      <groupId>org.bytedeco</groupId>
      <artifactId>openblas</artifactId>
      <version>${openblas.version}</version>
    </dependency>
    <dependency>
      <groupId>org.jcuda</groupId>
      <artifactId>jcuda</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.jcuda</groupId>
      <artifactId>jcublas</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.bytedeco</groupId>
      <artifactId>javacpp-platform</artifactId>
      <version>${javacpp.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>native-builder</id>
            <phase>compile</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/javac</executable>
              <commandlineArgs>-J-XX:TieredStopAtLevel=1 -proc:none -cp "%classpath" -d target/native-builder -sourcepath src/build/java src/build/java/NativeBuild.java</commandlineArgs>
            </configuration>
          </execution>
          <execution>
            <id>native</id>
            <phase>compile</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <commandlineArgs>"-Dnative.compiler=${native.compiler}" "-Dnative.platform=${native.platform}" "-Dnative.flags=${native.flags}" "-Dnative.sets=${native.sets}" "-Dnative.work=${native.work}" "-Dnative.output=${native.output}" ${native.builder}</commandlineArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <!-- OpenBLAS's binary for the tests, which skip it elsewhere. Users get it from ND4J. -->
      <id>openblas-linux-x86_64</id>
      <activation>
        <os>
          <name>Linux</name>
          <arch>amd64</arch>
        </os>
      </activation>
      <dependencies>
        <dependency>
          <groupId>org.bytedeco</groupId>
          <artifactId>openblas</artifactId>
          <version>${openblas.version}</version>
          <classifier>linux-x86_64</classifier>
          <scope>test</scope>
        </dependency>
      </dependencies>
    </profile>
    <profile>
      <!-- Also builds for Linux on aarch64, into the same jar. -->
      <id>aarch64</id>
      <build>
        <plugins>
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>exec-maven-plugin</artifactId>
            <executions>
              <execution>
                <id>native-aarch64</id>
                <phase>compile</phase>
                <goals>
                  <goal>exec</goal>
                </goals>
                <configuration>
                  <executable>${java.home}/bin/java</executable>
                  <commandlineArgs>-Dnative.compiler=aarch64-linux-gnu-g++ -Dnative.platform=linux-arm64 ${native.builder}</commandlineArgs>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
    <profile>
      <!-- The next build without this profile links the plain library again. -->
      <id>sanitizers</id>
      <properties>
        <native.flags>-O1 -fsanitize=address,undefined -fno-sanitize-recover=all --param=asan-instrumentation-with-call-threshold=0</native.flags>
        <native.work>${project.build.directory}/native-sanitized</native.work>
      </properties>
    </profile>
  </profiles>
</project>
