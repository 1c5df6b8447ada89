/** The result document: what the API, the page, the metrics and the command line all show. */
@NullMarked
package dev.poolsight.agent.report;

import org.jspecify.annotations.NullMarked;
