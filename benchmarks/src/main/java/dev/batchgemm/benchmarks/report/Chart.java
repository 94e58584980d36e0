package dev.batchgemm.benchmarks.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.annotations.XYTextAnnotation;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.SymbolAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.LookupPaintScale;
import org.jfree.chart.renderer.xy.XYBlockRenderer;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.data.xy.DefaultXYZDataset;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/**
 * The words on a chart, which is drawn in one of two kinds. Points are evenly spaced in the order
 * of measurement.
 *
 * @param file the name of its picture
 * @param title what it shows
 * @param x what the points are
 * @param y what the values are
 */
public record Chart(String file, String title, String x, String y) {
  private static final Font TITLE = new Font(Font.SANS_SERIF, Font.BOLD, 16);
  private static final Font TEXT = new Font(Font.SANS_SERIF, Font.PLAIN, 13);

  /** Okabe and Ito's colours, which the colour-blind can tell apart. */
  private static final int[] COLOURS = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9};

  /** Returns this chart with a series in place of {@code %s}. */
  Chart of(String series) {
    return new Chart(file.replace("%s", series), title.replace("%s", series), x, y);
  }

  /** Returns a line for each series and column, on a scale from 0. */
  public JFreeChart lines(Rows rows, Column... columns) {
    XYSeriesCollection data = new XYSeriesCollection();
    for (String series : rows.series()) {
      for (Column column : columns) {
        String both =
            rows.series().size() > 1 ? series + ", " + column.heading() : column.heading();
        XYSeries line = new XYSeries(columns.length > 1 ? both : series);
        for (Row row : rows.of(series).having(column).list()) {
          line.add(rows.points().indexOf(row.point()), column.of(row));
        }
        if (!line.isEmpty()) {
          data.addSeries(line);
        }
      }
    }
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer();
    for (int i = 0; i < data.getSeriesCount(); i++) {
      renderer.setSeriesPaint(i, new Color(COLOURS[i % COLOURS.length]));
      renderer.setSeriesStroke(i, new BasicStroke(2));
    }
    NumberAxis values = new NumberAxis(y);
    values.setLabelFont(TEXT);
    values.setTickLabelFont(TEXT);
    XYPlot plot = new XYPlot(data, axis(x, rows.points()), values, renderer);
    JFreeChart chart = chart(plot, true);
    chart.getLegend().setItemFont(TEXT);
    return chart;
  }

  /** Returns a band for each column of one series: white from 1 up, and darker below. */
  public JFreeChart heatMap(Rows rows, Column... columns) {
    LookupPaintScale shades = new LookupPaintScale(0, Double.MAX_VALUE, Color.WHITE);
    for (int step = 0; step <= 50; step++) {
      float slowness = Math.min(1, (50 - step) / 30f);
      shades.add(step / 50.0, Color.getHSBColor(0.05f, 0.85f * slowness, 1 - 0.15f * slowness));
    }
    XYBlockRenderer renderer = new XYBlockRenderer();
    renderer.setPaintScale(shades);
    List<String> bands = Stream.of(columns).map(Column::heading).toList();
    XYPlot plot = new XYPlot(null, axis(x, rows.points()), axis(y, bands), renderer);
    plot.getRangeAxis().setInverted(true);
    plot.setRangeGridlinesVisible(false);

    double[][] cells = new double[3][rows.list().size() * columns.length];
    for (int i = 0; i < cells[0].length; i++) {
      int point = i / columns.length;
      int band = i % columns.length;
      cells[0][i] = point;
      cells[1][i] = band;
      cells[2][i] = columns[band].of(rows.list().get(point));
      XYTextAnnotation value =
          new XYTextAnnotation(String.format(Locale.ROOT, "%.2f", cells[2][i]), point, band);
      value.setFont(TEXT);
      plot.addAnnotation(value);
    }
    DefaultXYZDataset data = new DefaultXYZDataset();
    data.addSeries("cells", cells);
    plot.setDataset(data);
    return chart(plot, false);
  }

  private static SymbolAxis axis(String label, List<String> names) {
    SymbolAxis axis = new SymbolAxis(label, names.toArray(String[]::new));
    axis.setRange(-0.5, names.size() - 0.5);
    axis.setGridBandsVisible(false);
    axis.setLabelFont(TEXT);
    axis.setTickLabelFont(TEXT);
    // Side by side, many labels would run into one another.
    axis.setVerticalTickLabels(String.join("  ", names).length() > 110);
    return axis;
  }

  private JFreeChart chart(XYPlot plot, boolean legend) {
    plot.setDomainGridlinesVisible(false);
    JFreeChart chart = new JFreeChart(title, TITLE, plot, legend);
    chart.setBackgroundPaint(Color.WHITE);
    return chart;
  }
}
