<configuration>
  <!-- The json flag sets demo.log to "json". -->
  <include resource="logback-${demo.log:-text}.xml"/>
  <logger name="reqlog" level="INFO"/>
  <logger name="io.reqlog.demo" level="INFO"/>
  <!-- jOOQ's free edition warns of any database older than the one that it was built for. -->
  <logger name="org.jooq.impl.DefaultExecuteContext.logVersionSupport" level="ERROR"/>
  <root level="WARN">
    <appender-ref ref="console"/>
  </root>
</configuration>
