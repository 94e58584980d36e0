package dev.batchgemm.tests.programs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;

import org.bytedeco.javacpp.Pointer;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.memory.conf.WorkspaceConfiguration;
import org.nd4j.linalg.api.memory.enums.AllocationPolicy;
import org.nd4j.linalg.api.memory.enums.LearningPolicy;
import org.nd4j.linalg.api.memory.enums.LocationPolicy;
import org.nd4j.linalg.api.memory.enums.ResetPolicy;
import org.nd4j.linalg.api.memory.enums.SpillPolicy;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Fills the process to within 100 MB of JavaCPP's limit, and then needs more than that. */
public final class LittleRoom {
  private static final long MEGABYTE = 1 << 20;

  private LittleRoom() {}

  public static void main(String[] arguments) {
    // Their product has 128 MB.
    INDArray column = Nd4j.ones(FLOAT, 2, 4096, 1);
    INDArray row = Nd4j.ones(FLOAT, 2, 1, 4096);
    WorkspaceConfiguration circular =
        sized()
            .overallocationLimit(1)
            .policySpill(SpillPolicy.EXTERNAL)
            .policyReset(ResetPolicy.ENDOFBUFFER_REACHED)
            .build();
    try (MemoryWorkspace workspace = open(circular, "circular")) {
      Nd4j.create(FLOAT, workspace.getCurrentSize() / Float.BYTES - 1024);
    }
    long spare = Pointer.maxPhysicalBytes() - Pointer.physicalBytes() - 100 * MEGABYTE;
    INDArray filler = Nd4j.ones(FLOAT, spare / Float.BYTES);

    assertThatRuntimeException()
        .isThrownBy(() -> Nd4j.matmul(column, row))
        .withMessageContaining("maxphysicalbytes");
    WorkspaceConfiguration mapped =
        sized().policyLocation(LocationPolicy.MMAP).tempFilePath("mapped").build();
    for (WorkspaceConfiguration settings : new WorkspaceConfiguration[] {circular, mapped}) {
      try (MemoryWorkspace workspace = open(settings, settings == mapped ? "mapped" : "circular")) {
        INDArray c = Nd4j.matmul(column, row);
        assertThat(c.data().getParentWorkspace()).isSameAs(workspace);
        assertThat(c.getFloat(1, 4095, 4095)).isEqualTo(1);
      }
    }
    Nd4j.getWorkspaceManager().destroyAllWorkspacesForCurrentThread();

    DroppedResults.main(new String[] {"600"});
    assertThat(filler.getFloat(0)).isEqualTo(1);
  }

  private static WorkspaceConfiguration.WorkspaceConfigurationBuilder sized() {
    return WorkspaceConfiguration.builder()
        .initialSize(130 * MEGABYTE)
        .policyAllocation(AllocationPolicy.STRICT)
        .policyLearning(LearningPolicy.NONE);
  }

  private static MemoryWorkspace open(WorkspaceConfiguration settings, String name) {
    return Nd4j.getWorkspaceManager().getAndActivateWorkspace(settings, name);
  }
}
