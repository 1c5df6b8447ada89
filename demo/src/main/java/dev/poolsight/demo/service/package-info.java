/** A real Spring Boot service with synthetic work, run as a process of its own. */
@NullMarked
package dev.poolsight.demo.service;

import org.jspecify.annotations.NullMarked;
