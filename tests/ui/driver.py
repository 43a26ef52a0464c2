"""Works the workbench with the mouse and the keyboard."""

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QStyle, QStyleOptionSlider

from lithoscope_ui.application import settle

LEFT = Qt.MouseButton.LeftButton
_PAUSE_MS = 15  # pyqtgraph drops mouse moves that follow closer than 10 ms.


class Driver:
    def __init__(self, window):
        self.window, self.session = window, window.session

    def settle(self):
        settle(self.window)

    def open(self, study):
        self.window.open(study)
        self.settle()

    def view(self, name):
        self.press(self.window.tabs[name])
        return self.window.views[name]

    def press(self, button):
        assert button.isVisible() and button.isEnabled()
        QTest.mouseClick(button, LEFT)
        self.settle()

    def type(self, edit, text):
        edit.selectAll()
        QTest.keyClick(edit, Qt.Key.Key_Delete)
        QTest.keyClicks(edit, text)
        QTest.keyClick(edit, Qt.Key.Key_Return)
        self.settle()

    def choose(self, chooser, key):
        """Open a list, and go to an entry with the arrow keys."""
        assert chooser.isVisible() and chooser.isEnabled()
        QTest.keyClick(chooser, Qt.Key.Key_F4)
        for stroke in [Qt.Key.Key_Home, *[Qt.Key.Key_Down] * chooser._keys.index(key), Qt.Key.Key_Return]:
            QTest.keyClick(chooser.view(), stroke)
        self.settle()

    def select(self, place):
        """Click an input in the Data view."""
        data = self.window.data
        item = data._items[data._places.index(place)]
        QTest.mouseClick(data.tree.viewport(), LEFT, pos=data.tree.visualItemRect(item).center())
        self.settle()

    def type_in_cell(self, grid, row, column, text):
        QTest.mouseClick(grid.viewport(), LEFT, pos=grid.visualItemRect(grid.item(row, column)).center())
        QTest.keyClick(grid, Qt.Key.Key_F2)
        edit = grid.indexWidget(grid.currentIndex())
        edit.selectAll()
        QTest.keyClicks(edit, text)
        QTest.keyClick(edit, Qt.Key.Key_Return)
        self.settle()

    def tab(self, tabs, page):
        QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(tabs.indexOf(page)).center())
        self.settle()
        return page

    def tick(self, box):
        QTest.mouseClick(box, LEFT, pos=QPoint(6, box.height() // 2))
        self.settle()

    def pick_files(self, button, *lines):
        """Press a button that opens a file dialog, and type lines into that."""

        def answer():
            dialog = QApplication.activeModalWidget()
            if dialog:
                dialog.activateWindow()
            if not (dialog and (edit := dialog.findChild(QLineEdit, "fileNameEdit")).hasFocus()):
                QTimer.singleShot(20, answer)
                return
            edit.setCompleter(None)
            for line in lines:
                edit.selectAll()
                QTest.keyClicks(edit, str(line))
                QTest.keyClick(edit, Qt.Key.Key_Return)
            QTimer.singleShot(2000, dialog, dialog.reject)

        QTimer.singleShot(0, answer)
        self.press(button)

    def add_files(self, folder, names):
        self.pick_files(self.view("Data").adding, folder, " ".join(f'"{name}"' for name in names))
        return self.window.data.add_dialog

    def hover(self, plot, place):
        for offset in (QPoint(1, 0), QPoint()):
            QTest.qWait(_PAUSE_MS)
            QTest.mouseMove(self.window.windowHandle(), self._in_window(plot, place) + offset)

    def click(self, plot, *places):
        """Click at places in a plot's own units."""
        for place in places:
            self.hover(plot, place)
            QTest.mouseClick(_sheet(plot).viewport(), LEFT, pos=_pixel(plot, place))
        self.settle()

    def drag(self, plot, *places, release=True):
        self.hover(plot, places[0])
        self._drag([self._in_window(plot, place) for place in places], release)

    def slide(self, slider, pixels, release=True):
        track, option = slider.track, QStyleOptionSlider()
        track.initStyleOption(option)
        handle = track.style().subControlRect(QStyle.CC_Slider, option, QStyle.SC_SliderHandle, track)
        start = track.mapTo(self.window, handle.center())
        self._drag([start, start + QPoint(pixels, 0)], release)

    def release(self):
        QTest.mouseRelease(self.window.windowHandle(), LEFT, pos=self._held)
        self.settle()

    def _drag(self, points, release):
        QTest.mousePress(self.window.windowHandle(), LEFT, pos=points[0])
        for point in points[1:]:
            QTest.qWait(_PAUSE_MS)
            QTest.mouseMove(self.window.windowHandle(), point)
        self._held = points[-1]
        self.release() if release else self.settle()

    def _in_window(self, plot, place):
        return _sheet(plot).viewport().mapTo(self.window, _pixel(plot, place))


def _sheet(plot):
    """What holds a plot, which may be a track."""
    return plot.plot.getViewWidget()


def _pixel(plot, place):
    return _sheet(plot).mapFromScene(plot.plot.vb.mapViewToScene(QPointF(*map(float, place))))
