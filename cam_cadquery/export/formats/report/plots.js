for (const [key, figure] of Object.entries(plots)) {
  Plotly.newPlot(`plot-${key}`, figure.data, figure.layout, {
    responsive: true,
    displaylogo: false,
    // Every button is named: Plotly's own set has one that uploads the plot, and may gain others.
    modeBarButtons: [["toImage", ...(figure.layout.scene ? ["resetCameraLastSave3d"] : ["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d"])]],
    // The wheel must go on scrolling the page.
    scrollZoom: false,
    toImageButtonOptions: { filename: key },
  });
}
