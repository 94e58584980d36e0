package dev.batchgemm.tests;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** Who may use whom, and what is public. */
class ArchitectureTest {
  private static final String KERNELS = "dev.batchgemm.kernels..";
  private static final String OPS = "dev.batchgemm.ops..";
  private static final String BACKEND = "dev.batchgemm.backend..";
  private static final JavaClasses PRODUCT = product();

  @Test
  void kernelsKnowNeitherNd4jNorTheModulesAbove() {
    forbid(KERNELS, "org.nd4j..", OPS, BACKEND);
  }

  @Test
  void opsKnowNd4jsApiButNoBackend() {
    forbid(OPS, BACKEND, "org.nd4j.linalg.cpu..", "org.nd4j.nativeblas..");
  }

  @Test
  void onlyCudaPackagesAndEachFamilysPlannerKnowCuda() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..cuda..")
        .and()
        .haveSimpleNameNotEndingWith("Planner")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..cuda..", "jcuda..", "org.nd4j.jita..", "org.nd4j.linalg.jcublas..")
        .check(PRODUCT);
  }

  /** The router may choose OpenBLAS, whose zeros have other signs on some processors. */
  @Test
  void cudaKernelsAreCheckedAgainstTheReferenceAndNotTheCpuRouter() {
    noClasses()
        .that()
        .resideInAPackage("dev.batchgemm.kernels.internal.cuda")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(CpuDevice.class)
        .check(PRODUCT);
  }

  @Test
  void onlyTheCpuBackendKnowsNd4jNative() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.batchgemm.backend.internal.cpu")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.nd4j.linalg.cpu..")
        .check(PRODUCT);
  }

  @Test
  void theBackendHasNoApiAndTheOpsHaveFewTypes() {
    classes()
        .that()
        .resideInAPackage(BACKEND)
        .should()
        .resideInAPackage("..internal..")
        .check(PRODUCT);
    assertThat(PRODUCT.getPackage("dev.batchgemm.ops").getClasses())
        .filteredOn(type -> type.getModifiers().contains(JavaModifier.PUBLIC) && !type.isArray())
        .extracting(JavaClass::getSimpleName)
        .containsExactlyInAnyOrder(
            "BatchGemm",
            "GemmOptions",
            "Explanation",
            "BatchLinalg",
            "Outputs",
            "Triangle",
            "Lu",
            "SymmetricEigen",
            "Svd",
            "Qr",
            "LogDeterminant",
            "LinalgOperation",
            "LinalgExplanation",
            "EinsumExplanation",
            "Step");
  }

  @Test
  void everyPackageStatesItsNullness() {
    assertThat(PRODUCT.stream().map(JavaClass::getPackage).distinct())
        .allMatch(each -> each.isAnnotatedWith(NullMarked.class));
  }

  private static void forbid(String user, String... used) {
    noClasses()
        .that()
        .resideInAPackage(user)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(used)
        .check(PRODUCT);
  }

  private static JavaClasses product() {
    ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
    return new ClassFileImporter()
        .withImportOption(
            location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
        .importPackages("dev.batchgemm.kernels", "dev.batchgemm.ops", "dev.batchgemm.backend");
  }
}
