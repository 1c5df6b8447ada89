<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.poolsight</groupId>
    <artifactId>poolsight-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>poolsight-reporter</artifactId>
  <description>Publishes Micrometer metrics to Kafka, and optionally follows pool-size advice.</description>

  <dependencies>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-registry-otlp</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-clients</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.poolsight</groupId>
      <artifactId>poolsight-testkit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
