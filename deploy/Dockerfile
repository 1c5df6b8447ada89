# From the root of the checkout: docker build -f deploy/Dockerfile -t poolsight:0.1.0 .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/root/.m2 \
    mvn -B -q -Dmaven.test.skip=true -pl dist -am package \
 && mkdir /opt/poolsight \
 && tar -xzf dist/target/poolsight-*.tar.gz -C /opt/poolsight --strip-components=1

# The sample service, for Compose only.
FROM build AS sample-build
RUN --mount=type=cache,target=/root/.m2 \
    mvn -B -q -Dmaven.test.skip=true -pl demo -am package \
 && mkdir /opt/sample \
 && tr ':' '\n' <demo/target/classpath | xargs cp -t /opt/sample demo/target/poolsight-demo-*.jar

FROM eclipse-temurin:17-jre AS sample
COPY --from=sample-build /opt/sample /opt/sample
USER 10001:10001
ENTRYPOINT ["java", "-Xmx256m", "-cp", "/opt/sample/*", "dev.poolsight.demo.SampleApp"]

FROM eclipse-temurin:17-jre AS agent
COPY --from=build /opt/poolsight /opt/poolsight
# A number, so that Kubernetes can tell that it is not root.
USER 10001:10001
ENV JAVA_OPTS="-XX:MaxRAMPercentage=60 -XX:+ExitOnOutOfMemoryError"
EXPOSE 9470
ENTRYPOINT ["/opt/poolsight/bin/poolsight"]
CMD ["--help"]
