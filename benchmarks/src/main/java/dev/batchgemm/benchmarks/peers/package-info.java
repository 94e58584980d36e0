/** How any family reaches its peers: stock ND4J, MKL, C++ built on the spot, and Python. */
@NullMarked
package dev.batchgemm.benchmarks.peers;

import org.jspecify.annotations.NullMarked;
