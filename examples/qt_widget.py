"""The viewer in a Qt window, under a slider that sets the opacity. Needs PySide6-Essentials."""

from PySide6 import QtCore, QtWidgets
from rendercanvas.qt import QRenderWidget

import wgpu_shading as ws

material = ws.PBRMaterial("#e0622d", roughness=0.3)
scene = ws.Scene(background="#202428")
scene.add(ws.shapes.torus(), material)

if __name__ == "__main__":
    app = QtWidgets.QApplication([])
    window = QtWidgets.QWidget()
    window.setWindowTitle("Qt widget")

    canvas = QRenderWidget(window)
    viewer = ws.Viewer(canvas, scene)

    def set_opacity(percent: int) -> None:
        material.opacity = percent / 100
        viewer.request_draw()

    slider = QtWidgets.QSlider(QtCore.Qt.Orientation.Horizontal, maximum=100, value=100, pageStep=50)
    slider.setFixedHeight(30)
    slider.valueChanged.connect(set_opacity)

    layout = QtWidgets.QVBoxLayout(window)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    layout.addWidget(slider)
    layout.addWidget(canvas, stretch=1)
    window.resize(640, 510)
    window.show()
    app.exec()
