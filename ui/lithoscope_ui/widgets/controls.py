"""Small controls. Whatever text they are given is shown as text, never as markup."""

import html
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QListWidget,
    QPushButton,
    QSplitter,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

W = TypeVar("W", bound=QWidget)


class Chooser(QComboBox):
    """A choice among keys, each with a title. ``chosen`` tells only of the user's own choice."""

    chosen = Signal()

    def __init__(self, options: Mapping[Any, str] | None = None, width: int = 8) -> None:
        super().__init__()
        self._keys: list[Any] = []
        self._wanted: list[Any] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(width)
        self.setMaxVisibleItems(24)
        self.offer(options or {})
        self.activated.connect(lambda index: self.choose(self._keys[index]))
        ignore_wheel(self)

    @property
    def key(self) -> Any:
        return self._keys[self.currentIndex()] if self._keys else None

    def offer(self, options: Mapping[Any, str], preferred: Sequence[Any] = ()) -> None:
        """Show the user's last choice if it is on offer, and else the first ``preferred`` that is."""
        if list(options.items()) != [(key, self.itemText(k)) for k, key in enumerate(self._keys)]:
            with QSignalBlocker(self):
                self.clear()
                self.addItems(list(options.values()))
            self._keys = list(options)
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        self.show_key(next((key for key in (*self._wanted, *preferred) if key in options), self.key))

    def show_key(self, key: Any) -> None:
        if key in self._keys:
            self.setCurrentIndex(self._keys.index(key))

    def choose(self, key: Any) -> None:
        self._wanted = [key]
        self.show_key(key)
        self.chosen.emit()


class Table(QTableWidget):
    """Rows to read, as tall as they need."""

    def __init__(self) -> None:
        super().__init__()
        self._headed = False
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalScrollBar().rangeChanged.connect(self._fit)
        header = self.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setStretchLastSection(True)
        header.setMinimumSectionSize(20)

    def fill(self, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        cells = [list(row) for row in rows]
        self.setRowCount(0)
        self.setColumnCount(len(headings))
        self.setRowCount(len(cells))
        self.setHorizontalHeaderLabels(list(headings))
        for row, values in enumerate(cells):
            for column, value in enumerate(values):
                if isinstance(value, QWidget):
                    self.setCellWidget(row, column, value)
                else:
                    self.setItem(row, column, QTableWidgetItem(str(value)))
        self.horizontalHeader().setVisible(any(headings))
        self._headed = any(headings)
        self._fit()
        self.setVisible(bool(cells))

    def let_pick(self, picked: Callable[[int], object]) -> None:
        """Let a row be chosen, with the mouse or with the arrow keys and Enter."""
        for signal in (self.cellClicked, self.cellActivated):
            signal.connect(lambda number, _: picked(number))
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.horizontalHeader().setHighlightSections(False)

    def _fit(self) -> None:
        """What is too wide scrolls sideways."""
        bar = self.horizontalScrollBar()
        frame = self.horizontalHeader().sizeHint().height() * self._headed + bar.sizeHint().height() * bool(
            bar.maximum()
        )
        self.setFixedHeight(frame + self.verticalHeader().length() + 3)


class _WheelGuard(QObject):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel and isinstance(watched, QWidget) and not watched.hasFocus():
            event.ignore()
            return True
        return False


def configured(widget: W, **properties: object) -> W:
    """A widget with its Qt properties set."""
    for name, value in properties.items():
        if not widget.setProperty(name, value):
            raise AttributeError(name)
    return widget


def ignore_wheel(widget: QWidget) -> None:
    """Keep scrolling past a control from changing the study."""
    widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    widget.installEventFilter(_WheelGuard(widget))


def number_box(suffix: str, low: float, high: float, decimals: int = 0, step: float = 1) -> QDoubleSpinBox:
    """A number that tells of a change once it is typed whole."""
    box = configured(
        QDoubleSpinBox(), suffix=suffix, decimals=decimals, singleStep=step, keyboardTracking=False
    )
    box.setRange(low, high)
    box.setMinimumWidth(60)
    ignore_wheel(box)
    return box


def show_quietly(box: QDoubleSpinBox, value: float) -> None:
    with QSignalBlocker(box):
        box.setValue(value)


def list_items(widget: QListWidget, words: Sequence[str]) -> None:
    """Show these entries, with the last selected if they are new."""
    if list(words) != [widget.item(k).text() for k in range(widget.count())]:
        widget.clear()
        widget.addItems(list(words))
        widget.setCurrentRow(len(words) - 1)


def label(text: str = "", style: str = "", *, wrap: bool = False) -> QLabel:
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setObjectName(style)
    widget.setWordWrap(wrap)
    if wrap:
        widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        widget.setMinimumWidth(60)
    return widget


def heading(text: str) -> QLabel:
    return label(text, "heading")


def note(text: str = "") -> QLabel:
    return label(text, "note", wrap=True)


def explain(widget: QWidget, text: str) -> None:
    widget.setToolTip(f"<p>{html.escape(text)}</p>" if text else "")


def button(text: str, act: Callable[[], object], tip: str = "", *, primary: bool = False) -> QPushButton:
    widget = QPushButton(text)
    widget.setObjectName("primary" if primary else "")
    widget.clicked.connect(lambda: act())
    explain(widget, tip)
    return widget


def row(*parts: QWidget | None, margin: int = 0, name: str = "") -> QWidget:
    """Widgets side by side. None is space that stretches."""
    return _box(QHBoxLayout(), parts, margin, name)


def column(*parts: QWidget | None, margin: int = 0, name: str = "") -> QWidget:
    return _box(QVBoxLayout(), parts, margin, name)


def _box(layout: QBoxLayout, parts: Sequence[QWidget | None], margin: int, name: str) -> QWidget:
    box = QWidget()
    box.setObjectName(name)
    box.setLayout(layout)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(6)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        else:
            layout.addWidget(part)
    return box


def stack(owner: QWidget, *parts: QWidget) -> None:
    """Fill a widget with parts from top to bottom, of which the last takes the spare room."""
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for part in parts:
        layout.addWidget(part, int(part is parts[-1]))


def form_layout(owner: QWidget) -> QFormLayout:
    layout = QFormLayout(owner)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setVerticalSpacing(4)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return layout


def fields(*rows: tuple[str, QWidget]) -> QWidget:
    box = QWidget()
    layout = form_layout(box)
    for text, widget in rows:
        layout.addRow(label(text), widget)
    return box


def split(*parts: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    """Panes that share their room by weight."""
    splitter = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    splitter.setHandleWidth(1)
    splitter.setChildrenCollapsible(False)
    for index, (widget, _) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, 1)
    splitter.setSizes([1000 * weight for _, weight in parts])
    return splitter


def empty(layout: QLayout) -> None:
    """Remove all that a layout holds."""
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()
