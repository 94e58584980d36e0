package dev.batchgemm.kernels.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class CpuSettingsTest {
  @Test
  void engineSettingThatCannotBeMetFallsBackToTheFastest() {
    List<CpuEngine> here = List.of(CpuEngine.JAVA, CpuEngine.PORTABLE);
    assertThat(CpuSettings.engine("", here)).isEqualTo(CpuEngine.PORTABLE);
    assertThat(CpuSettings.engine(" Java", here)).isEqualTo(CpuEngine.JAVA);
    assertThat(CpuSettings.engine("avx512", here)).isEqualTo(CpuEngine.PORTABLE);
    assertThat(CpuSettings.engine("avx3", here)).isEqualTo(CpuEngine.PORTABLE);
  }

  @Test
  void threadSettingIsReadAsOpenMpReadsIt() {
    assertThat(CpuSettings.threadLimit("7")).hasValue(7);
    assertThat(CpuSettings.threadLimit(" 5, 2")).hasValue(5);
    for (String useless : new String[] {null, "", "0", "-1", "many", "99999999999"}) {
      assertThat(CpuSettings.threadLimit(useless)).isEmpty();
    }
  }
}
