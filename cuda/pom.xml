<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- Not below batchgemm-parent, whose plugins would download these gigabytes in every build. -->
  <groupId>dev.batchgemm</groupId>
  <artifactId>batchgemm-cuda</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>
  <name>BatchGemm for CUDA</name>
  <description>BatchGemm, nd4j-cuda, JCuda and NVIDIA's libraries, for Linux and Windows.</description>

  <modules>
    <module>platform</module>
    <module>linux-x86_64</module>
    <module>windows-x86_64</module>
  </modules>

  <dependencies>
    <dependency>
      <groupId>dev.batchgemm</groupId>
      <artifactId>batchgemm-cuda-linux-x86_64</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
    </dependency>
    <dependency>
      <groupId>dev.batchgemm</groupId>
      <artifactId>batchgemm-cuda-windows-x86_64</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
    </dependency>
  </dependencies>
</project>
