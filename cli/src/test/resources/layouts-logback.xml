<configuration>
  <property name="LOG_CORRELATION_PATTERN" value="[%X{reqId}] "/>
  <include resource="org/springframework/boot/logging/logback/defaults.xml"/>
  <appender name="logback-usual.log" class="ch.qos.logback.core.FileAppender">
    <file>${logs}/logback-usual.log</file>
    <encoder><pattern>%d{HH:mm:ss.SSS} [%thread] %-5level %logger{36} reqId=%X{reqId} - %msg%n</pattern></encoder>
  </appender>
  <appender name="logback-untimed.log" class="ch.qos.logback.core.FileAppender">
    <file>${logs}/logback-untimed.log</file>
    <encoder><pattern>%-5level [%X{reqId}] %msg%n</pattern></encoder>
  </appender>
  <appender name="boot-file.log" class="ch.qos.logback.core.FileAppender">
    <file>${logs}/boot-file.log</file>
    <encoder><pattern>${FILE_LOG_PATTERN}</pattern></encoder>
  </appender>
  <appender name="boot-colour.log" class="ch.qos.logback.core.FileAppender">
    <file>${logs}/boot-colour.log</file>
    <encoder><pattern>${CONSOLE_LOG_PATTERN}</pattern></encoder>
  </appender>
  <appender name="logback.json" class="ch.qos.logback.core.FileAppender">
    <file>${logs}/logback.json</file>
    <encoder class="ch.qos.logback.classic.encoder.JsonEncoder"/>
  </appender>
  <appender name="logstash.json" class="ch.qos.logback.core.FileAppender">
    <file>${logs}/logstash.json</file>
    <encoder class="net.logstash.logback.encoder.LogstashEncoder"/>
  </appender>
  <appender name="boot-ecs.json" class="ch.qos.logback.core.FileAppender">
    <file>${logs}/boot-ecs.json</file>
    <encoder class="org.springframework.boot.logging.logback.StructuredLogEncoder"><format>ecs</format></encoder>
  </appender>
  <appender name="boot-logstash.json" class="ch.qos.logback.core.FileAppender">
    <file>${logs}/boot-logstash.json</file>
    <encoder class="org.springframework.boot.logging.logback.StructuredLogEncoder"><format>logstash</format></encoder>
  </appender>
  <appender name="boot-gelf.json" class="ch.qos.logback.core.FileAppender">
    <file>${logs}/boot-gelf.json</file>
    <encoder class="org.springframework.boot.logging.logback.StructuredLogEncoder"><format>gelf</format></encoder>
  </appender>
  <root level="INFO">
    <appender-ref ref="logback-usual.log"/>
    <appender-ref ref="logback-untimed.log"/>
    <appender-ref ref="boot-file.log"/>
    <appender-ref ref="boot-colour.log"/>
    <appender-ref ref="logback.json"/>
    <appender-ref ref="logstash.json"/>
    <appender-ref ref="boot-ecs.json"/>
    <appender-ref ref="boot-logstash.json"/>
    <appender-ref ref="boot-gelf.json"/>
  </root>
</configuration>
