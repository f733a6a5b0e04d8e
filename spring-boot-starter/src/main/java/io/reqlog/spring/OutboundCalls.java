package io.reqlog.spring;

import io.reqlog.internal.config.Setting;
import java.lang.reflect.Proxy;
import java.util.List;
import org.springframework.aop.scope.ScopedObject;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.util.ClassUtils;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestTemplate;

/** Has each {@code RestClient} and {@code RestTemplate} that is a bean, or comes from Boot's builders, send the id. */
final class OutboundCalls implements ImportBeanDefinitionRegistrar {
    // The interfaces moved in Boot 4, so no class can implement them for both versions.
    private static final List<String> CUSTOMIZERS = List.of(
            "org.springframework.boot.web.client.RestClientCustomizer",
            "org.springframework.boot.web.client.RestTemplateCustomizer",
            "org.springframework.boot.restclient.RestClientCustomizer",
            "org.springframework.boot.restclient.RestTemplateCustomizer");

    private final ConfigurableEnvironment environment;
    private final ClassLoader loader;

    OutboundCalls(Environment environment, ClassLoader loader) {
        this.environment = (ConfigurableEnvironment) environment;
        this.loader = loader;
    }

    @Override
    public void registerBeanDefinitions(AnnotationMetadata importer, BeanDefinitionRegistry registry) {
        if (!ClassUtils.isPresent("org.springframework.web.client.RestClient", loader)) {
            return;
        }
        Clients clients = new Clients(ApplicationSettings.publish(environment)
                .settings()
                .get(Setting.HTTP_HEADERS)
                .get(0));
        register(registry, Clients.class, clients);
        for (String name : CUSTOMIZERS) {
            if (ClassUtils.isPresent(name, loader)) {
                Class<?> type = ClassUtils.resolveClassName(name, loader);
                register(registry, type, customizer(type, clients));
            }
        }
    }

    private Object customizer(Class<?> type, Clients clients) {
        return Proxy.newProxyInstance(loader, new Class<?>[] {type}, (proxy, method, arguments) -> {
            return switch (method.getName()) {
                case "equals" -> proxy == arguments[0];
                case "hashCode" -> System.identityHashCode(proxy);
                case "toString" -> "reqlog's " + type.getSimpleName();
                default -> clients.customize(arguments[0]);
            };
        });
    }

    private static <T> void register(BeanDefinitionRegistry registry, Class<T> type, Object bean) {
        registry.registerBeanDefinition(
                "reqlog" + type.getSimpleName(), new RootBeanDefinition(type, () -> type.cast(bean)));
    }

    /** Adds the header to clients and their builders, once. */
    private static final class Clients implements BeanPostProcessor {
        private final IdHeader header;

        Clients(String name) {
            header = new IdHeader(name);
        }

        @Override
        public Object postProcessAfterInitialization(Object bean, String beanName) {
            // A scoped proxy's targets come through here themselves, once their scope is active.
            return bean instanceof ScopedObject ? bean : customize(bean);
        }

        Object customize(Object client) {
            if (client instanceof RestTemplate template) {
                header.addTo(template.getClientHttpRequestInitializers());
            } else if (client instanceof RestClient.Builder builder) {
                builder.requestInitializers(header::addTo);
            } else if (client instanceof RestClient built && isSprings(built)) {
                return built.mutate().requestInitializers(header::addTo).build();
            }
            return client;
        }

        /** A copy of an application's own implementation would not be of its class. */
        private static boolean isSprings(RestClient client) {
            return client.getClass().getName().equals("org.springframework.web.client.DefaultRestClient");
        }
    }
}
