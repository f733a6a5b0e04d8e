server:
  address: 127.0.0.1
  port: 0
  shutdown: immediate
spring:
  datasource:
    hikari:
      maximum-pool-size: 3
management:
  endpoints.web.exposure.include: health, metrics
  endpoint.health.show-details: always
reqlog:
  mask:
    - nickname
    - shoe_size
  http:
    headers: X-Transaction-Id, X-Request-Id
