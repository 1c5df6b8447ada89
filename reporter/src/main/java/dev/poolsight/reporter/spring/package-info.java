/** Spring Boot's entry points. Applications use the {@code poolsight.*} properties, not these. */
@NullMarked
package dev.poolsight.reporter.spring;

import org.jspecify.annotations.NullMarked;
