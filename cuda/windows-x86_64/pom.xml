<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.batchgemm</groupId>
    <artifactId>batchgemm-cuda-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../platform</relativePath>
  </parent>

  <artifactId>batchgemm-cuda-windows-x86_64</artifactId>
  <packaging>pom</packaging>
  <name>BatchGemm for CUDA on windows-x86_64</name>

  <properties>
    <cuda.platform>windows-x86_64</cuda.platform>
  </properties>
</project>
