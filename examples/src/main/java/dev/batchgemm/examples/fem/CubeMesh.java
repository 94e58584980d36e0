package dev.batchgemm.examples.fem;

import java.util.Random;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * A cube that is filled with hexahedra, no two of the same shape. A cell is about 1 wide, because
 * stock ND4J refuses to invert a matrix whose determinant is small.
 *
 * @param cells the elements along an edge
 */
record CubeMesh(int cells) {
  /** How far a node may leave the grid along an axis: too little to invert an element. */
  private static final double JITTER = 0.15;

  int elements() {
    return cells * cells * cells;
  }

  double volume() {
    return elements();
  }

  /** Returns the coordinates, as [element, corner, axis]. */
  INDArray corners() {
    int side = cells + 1;
    int[] step = {1, side, side * side};
    double[][] nodes = new double[side * side * side][3];
    Random random = new Random(1);
    for (int node = 0; node < nodes.length; node++) {
      for (int axis = 0; axis < 3; axis++) {
        int index = node / step[axis] % side;
        boolean onFace = index == 0 || index == cells;
        nodes[node][axis] = index + (onFace ? 0 : random.nextDouble(-JITTER, JITTER));
      }
    }
    double[][][] corners = new double[elements()][Hexahedron.CORNERS][];
    for (int e = 0; e < corners.length; e++) {
      int[] cell = {e % cells, e / cells % cells, e / cells / cells};
      for (int corner = 0; corner < Hexahedron.CORNERS; corner++) {
        int node = 0;
        for (int axis = 0; axis < 3; axis++) {
          node += (cell[axis] + Hexahedron.end(corner, axis)) * step[axis];
        }
        corners[e][corner] = nodes[node];
      }
    }
    return Nd4j.createFromArray(corners);
  }
}
