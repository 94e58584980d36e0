package dev.batchgemm.backend.internal;

import java.lang.reflect.Field;
import org.nd4j.linalg.api.ops.executioner.OpExecutioner;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Puts our executioner in the place of ND4J's own. ND4J would create it too, if its settings named
 * it, but any failure of ours would then stop ND4J for the life of the process.
 */
final class Takeover {
  private Takeover() {}

  /**
   * Installs the executioner of this name and logs what is active, or throws and changes nothing.
   */
  static void install(String name) throws ReflectiveOperationException {
    Class<? extends OpExecutioner> type = Class.forName(name).asSubclass(OpExecutioner.class);
    OpExecutioner stock = Nd4j.getExecutioner();
    if (type.isInstance(stock)) {
      return;
    }
    if (!stock.getClass().equals(type.getSuperclass())) {
      throw new IllegalStateException(
          "ND4J is set to use the executioner " + stock.getClass().getName());
    }
    OpExecutioner ours = type.getConstructor().newInstance();
    // All that ND4J's environment variables have set on an executioner by now.
    if (stock.isDebug()) {
      ours.enableDebugMode(true);
    }
    if (stock.isVerbose()) {
      ours.enableVerboseMode(true);
    }
    Field active = Nd4j.class.getDeclaredField("OP_EXECUTIONER_INSTANCE");
    active.setAccessible(true);
    ((OpDispatcher.Owner) ours).dispatcher().logStatus();
    active.set(null, ours);
    ((OpDispatcher.Owner) ours).installed();
  }
}
