/** What every suite is made of: points, contenders, their memory, and races timed by JMH. */
@NullMarked
package dev.batchgemm.benchmarks.harness;

import org.jspecify.annotations.NullMarked;
