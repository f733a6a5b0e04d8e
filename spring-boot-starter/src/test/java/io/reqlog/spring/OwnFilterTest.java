package io.reqlog.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.reqlog.config.ReqlogConfig;
import io.reqlog.http.RequestIdFilter;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;

class OwnFilterTest {
    static class Numbered {
        @Bean
        RequestIdFilter filter() {
            return new RequestIdFilter(ReqlogConfig.builder().build(), () -> "number-1");
        }
    }

    @Test
    void filterBeanTakesTheStartersPlaceAheadOfSecurity() throws Exception {
        try (Running shop = Running.shop("--spring.main.sources=" + Numbered.class.getName())) {
            assertThat(shop.get("/admin").headers().allValues("X-Transaction-Id"))
                    .containsExactly("number-1");
        }
    }
}
