<included>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <encoder>
      <pattern>%d{HH:mm:ss.SSS} %-4level [%X{reqId}] %msg%n</pattern>
    </encoder>
  </appender>
</included>
