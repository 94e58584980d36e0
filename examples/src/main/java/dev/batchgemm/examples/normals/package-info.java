/** The surface normals of a point cloud, from the eigenvectors of each neighbourhood. */
@NullMarked
package dev.batchgemm.examples.normals;

import org.jspecify.annotations.NullMarked;
