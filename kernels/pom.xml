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
    <!-- all, or names such as portable,avx2; host is the one that this machine will run. -->
    <native.sets>all</native.sets>
    <!-- Units that this build will never run, as a pattern over platform/unit. -->
    <native.unoptimised/>
    <native.windows.flags/>
    <native.windows.sets>all</native.windows.sets>
    <!-- A build with a folder of its own can compile objects while another runs its tests. -->
    <kernels.directory>${project.basedir}/target</kernels.directory>
    <native.work>${project.basedir}/target/native</native.work>
    <native.output>${project.build.outputDirectory}</native.output>
    <native.builder>-XX:TieredStopAtLevel=1 -cp "${project.build.directory}/native-builder${path.separator}%classpath" "-Dnative.work=${native.work}" "-Dnative.output=${native.output}" "-Dnative.unoptimised=${native.unoptimised}" NativeBuild</native.builder>
    <native.toolchain>"-Dnative.compiler=${native.compiler}" "-Dnative.platform=${native.platform}" "-Dnative.flags=${native.flags}"</native.toolchain>
    <native.completion.phase>none</native.completion.phase>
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
    <directory>${kernels.directory}</directory>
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
              <commandlineArgs>-J-XX:TieredStopAtLevel=1 -proc:none -cp "%classpath" -d "${project.build.directory}/native-builder" -sourcepath src/build/java src/build/java/NativeBuild.java</commandlineArgs>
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
              <commandlineArgs>${native.toolchain} "-Dnative.sets=${native.sets}" ${native.builder}</commandlineArgs>
            </configuration>
          </execution>
          <execution>
            <!-- A jar holds every instruction set, even one that a demo's build goes on to make. -->
            <id>native-completion</id>
            <phase>${native.completion.phase}</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <commandlineArgs>${native.toolchain} ${native.builder}</commandlineArgs>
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
      <!-- Also builds for Windows on x86-64, into the same jar. -->
      <id>windows</id>
      <build>
        <plugins>
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>exec-maven-plugin</artifactId>
            <executions>
              <execution>
                <id>native-windows</id>
                <phase>compile</phase>
                <goals>
                  <goal>exec</goal>
                </goals>
                <configuration>
                  <executable>${java.home}/bin/java</executable>
                  <commandlineArgs>-Dnative.compiler=x86_64-w64-mingw32-g++-posix -Dnative.platform=windows-x86_64 "-Dnative.flags=${native.windows.flags}" "-Dnative.sets=${native.windows.sets}" ${native.builder}</commandlineArgs>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
    <profile>
      <id>demo</id>
      <properties>
        <native.sets>host</native.sets>
        <native.completion.phase>prepare-package</native.completion.phase>
      </properties>
    </profile>
    <profile>
      <id>attention-demo</id>
      <properties>
        <native.sets>host</native.sets>
        <native.completion.phase>prepare-package</native.completion.phase>
      </properties>
    </profile>
    <profile>
      <!-- Keeps clang's objects apart from those of g++. -->
      <id>clang</id>
      <properties>
        <native.compiler>clang++</native.compiler>
        <native.work>${project.basedir}/target/native-clang</native.work>
      </properties>
    </profile>
    <profile>
      <!-- The next build without this profile links the plain library again. -->
      <id>sanitizers</id>
      <properties>
        <native.flags>-Og -fsanitize=address,undefined -fno-sanitize-recover=all -fno-sanitize-address-use-after-scope --param=asan-instrumentation-with-call-threshold=0</native.flags>
        <native.work>${project.basedir}/target/native-sanitized</native.work>
      </properties>
    </profile>
  </profiles>
</project>
