"""The steps that need KiCad 6. This runs under the Python that has its module `pcbnew`.

in_kicad.py check BOARD REPORT      the design rule check
in_kicad.py plot BOARD FOLDER       fills the pours and saves the board; writes Gerber and drill files
"""

import importlib
import sys

pcbnew = importlib.import_module("pcbnew")
_LAYERS = ("F_Cu", "B_Cu", "F_Mask", "B_Mask", "F_SilkS", "Edge_Cuts", "F_Fab")


def plot(board_file: str, folder: str) -> None:
    board = pcbnew.LoadBoard(board_file)
    board.BuildConnectivity()
    pcbnew.ZONE_FILLER(board).Fill(board.Zones())
    pcbnew.SaveBoard(board_file, board, True)  # and leave the project's file alone
    plotter = pcbnew.PLOT_CONTROLLER(board)
    options = plotter.GetPlotOptions()
    options.SetOutputDirectory(folder)
    options.SetUseGerberProtelExtensions(True)
    options.SetUseGerberX2format(False)
    options.SetIncludeGerberNetlistInfo(False)
    options.SetExcludeEdgeLayer(True)
    options.SetDrillMarksType(0)
    for layer in _LAYERS:
        plotter.SetLayer(getattr(pcbnew, layer))
        plotter.OpenPlotfile(layer, pcbnew.PLOT_FORMAT_GERBER, layer)
        plotter.PlotLayer()
    plotter.ClosePlot()
    drill = pcbnew.EXCELLON_WRITER(board)
    drill.SetOptions(False, False, pcbnew.wxPoint(0, 0), True)
    drill.SetFormat(True)
    drill.CreateDrillandMapFilesSet(folder, True, False)


if __name__ == "__main__":
    job, source, target = sys.argv[1:]
    if job == "plot":
        plot(source, target)
    else:
        pcbnew.WriteDRCReport(pcbnew.LoadBoard(source), target, pcbnew.EDA_UNITS_MILLIMETRES, True)
