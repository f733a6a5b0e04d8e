<configuration>
  <appender name="nowhere" class="io.reqlog.benchmarks.Nowhere">
    <encoder>
      <pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %-5level [%X{reqId}] %logger %msg%n</pattern>
    </encoder>
  </appender>
  <root level="INFO">
    <appender-ref ref="nowhere"/>
  </root>
</configuration>
