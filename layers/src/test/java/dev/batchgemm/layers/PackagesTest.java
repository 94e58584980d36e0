package dev.batchgemm.layers;

import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;

class PackagesTest {
  @Test
  void packagesFormNoCircle() {
    ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
    slices()
        .matching("dev.batchgemm.(**)")
        .should()
        .beFreeOfCycles()
        .check(
            new ClassFileImporter()
                .withImportOption(location -> !location.contains("test-classes"))
                .importPackages("dev.batchgemm.layers"));
  }
}
