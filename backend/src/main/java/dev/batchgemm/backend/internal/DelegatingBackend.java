package dev.batchgemm.backend.internal;

import static java.util.Objects.requireNonNull;

import java.util.ServiceConfigurationError;
import org.jspecify.annotations.Nullable;
import org.nd4j.common.config.ND4JClassLoading;
import org.nd4j.common.io.Resource;
import org.nd4j.linalg.factory.Environment;
import org.nd4j.linalg.factory.Nd4jBackend;
import org.slf4j.LoggerFactory;

/**
 * A stock backend, with a priority just above its own, that installs our executioner once ND4J has
 * started. Whatever goes wrong with that leaves a working ND4J.
 *
 * <p>ND4J instantiates every backend that is listed, and fails if one does not link. So this class
 * and its subclasses name the backend and the executioner by strings, and are compiled for Java 11.
 */
public abstract class DelegatingBackend extends Nd4jBackend {
  /** Behind every real backend. ND4J compares priorities by subtraction, so not the least int. */
  private static final int LAST = Integer.MIN_VALUE / 2;

  /** The release that all our other classes are compiled for. */
  private static final int LEAST_JAVA = 17;

  private final @Nullable Nd4jBackend stock;
  private final String executioner;

  /** Takes the names of the stock backend's class and of our subclass of its executioner. */
  protected DelegatingBackend(String stockBackend, String executioner) {
    // ND4J does not start with a backend that this property leaves out.
    String allowed = System.getProperty("backends");
    boolean excluded = allowed != null && !allowed.contains(getClass().getName());
    this.stock = excluded ? null : instantiate(stockBackend);
    this.executioner = executioner;
  }

  @Override
  public int getPriority() {
    return stock == null ? LAST : stock.getPriority() + 1;
  }

  @Override
  public boolean isAvailable() {
    return stock != null && stock.isAvailable();
  }

  @Override
  public boolean canRun() {
    return stock != null && stock.canRun();
  }

  @Override
  public boolean allowsOrder() {
    return stock().allowsOrder();
  }

  @Override
  public Class<?> getNDArrayClass() {
    return stock().getNDArrayClass();
  }

  @Override
  public Environment getEnvironment() {
    return stock().getEnvironment();
  }

  @Override
  public String buildInfo() {
    return stock().buildInfo();
  }

  @Override
  public Resource getConfigurationResource() {
    return stock().getConfigurationResource();
  }

  /** ND4J calls this as the last step of its start, before any other thread can use it. */
  @Override
  public void logBackendInit() {
    stock().logBackendInit();
    int java = Runtime.version().feature();
    if (java < LEAST_JAVA) {
      warn("it needs Java " + LEAST_JAVA + " or later, and this is Java " + java);
      return;
    }
    try {
      Takeover.install(executioner);
    } catch (ReflectiveOperationException
        | RuntimeException
        | LinkageError
        | ServiceConfigurationError e) {
      warn("it could not start: " + causes(e));
    }
  }

  private Nd4jBackend stock() {
    return requireNonNull(stock, "ND4J's own backend is not on the class path");
  }

  private static @Nullable Nd4jBackend instantiate(String name) {
    try {
      return Class.forName(name, true, ND4JClassLoading.getNd4jClassloader())
          .asSubclass(Nd4jBackend.class)
          .getConstructor()
          .newInstance();
    } catch (ClassNotFoundException absent) {
      return null;
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      warn("it could not create ND4J's backend " + name + ": " + causes(e));
      return null;
    }
  }

  private static String causes(Throwable failure) {
    Throwable cause = failure.getCause();
    return cause == null ? failure.toString() : failure + "; " + causes(cause);
  }

  private static void warn(String reason) {
    LoggerFactory.getLogger(DelegatingBackend.class)
        .warn("ND4J runs without BatchGemm, as {}", reason);
  }
}
