// The tables of sh-binform. Each function reads the command's inputs and writes its table.
#pragma once

#include "cmd/common/cli.h"
#include "harm/coef.h"

void write_form_table(Cli *cli, Model model, int precision);
void write_axis_table(Cli *cli, int precision);
