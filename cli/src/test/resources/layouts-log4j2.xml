<Configuration>
  <Appenders>
    <File name="log4j-usual.log" fileName="${sys:logs}/log4j-usual.log">
      <PatternLayout pattern="%d [%t] %-5level %logger{36} %X - %msg%n"/>
    </File>
    <File name="log4j-date.log" fileName="${sys:logs}/log4j-date.log">
      <PatternLayout disableAnsi="false" pattern="%d{DATE} %highlight{%5p} %X{reqId} %c{1}:%L - %m%n"/>
    </File>
    <File name="log4j-ecs.json" fileName="${sys:logs}/log4j-ecs.json">
      <JsonTemplateLayout eventTemplateUri="classpath:EcsLayout.json"/>
    </File>
    <File name="log4j-logstash.json" fileName="${sys:logs}/log4j-logstash.json">
      <JsonTemplateLayout eventTemplateUri="classpath:LogstashJsonEventLayoutV1.json"/>
    </File>
    <File name="log4j-gelf.json" fileName="${sys:logs}/log4j-gelf.json">
      <JsonTemplateLayout eventTemplateUri="classpath:GelfLayout.json"/>
    </File>
  </Appenders>
  <Loggers>
    <Root level="INFO">
      <AppenderRef ref="log4j-usual.log"/>
      <AppenderRef ref="log4j-date.log"/>
      <AppenderRef ref="log4j-ecs.json"/>
      <AppenderRef ref="log4j-logstash.json"/>
      <AppenderRef ref="log4j-gelf.json"/>
    </Root>
  </Loggers>
</Configuration>
