import { type Column, type DataFrame, functions as F, SluiceError } from 'sluice';
import { checkOptions, invalidArgument } from '../arguments.js';
import { quoted } from '../errors.js';
import { checkBounded, checkNames, checkNumbers, type Figures, isFinite, numberIn } from './columns.js';
import { Model, readModel } from './model.js';

export interface StandardScalerOptions {
  readonly inputCols: readonly string[];
  /** The default is to replace the inputs. */
  readonly outputCols?: readonly string[];
}

interface Scale {
  readonly inputCol: string;
  readonly outputCol: string;
  readonly mean: number;
  /** Of a sample. It is 0 for a constant, which is scaled to 0. */
  readonly std: number;
}

/** Gives each column the mean 0 and the standard deviation 1. Values that are not finite are left out, and stay as they are. */
export class StandardScaler {
  readonly #names: Required<StandardScalerOptions>;

  constructor(options: StandardScalerOptions) {
    const { inputCols, outputCols = inputCols } = checkOptions('StandardScaler', options, ['inputCols', 'outputCols']);
    this.#names = {
      inputCols: checkNames('inputCols', inputCols, 1),
      outputCols: checkNames('outputCols', outputCols, 1),
    };
    if (outputCols.length !== inputCols.length || new Set(outputCols).size < outputCols.length)
      throw invalidArgument('The option outputCols', 'a name of its own for each input', outputCols);
  }

  async fit(frame: DataFrame): Promise<StandardScalerModel> {
    const { inputCols, outputCols } = this.#names;
    checkNumbers(checkBounded(frame), inputCols);
    const figures = inputCols.flatMap((name, index) =>
      (['avg', 'stddev', 'min', 'max'] as const).map((figure) =>
        F[figure](F.when(isFinite(numberIn(name)), numberIn(name))).alias(`${figure}${index}`),
      ),
    );
    const [found] = (await frame.agg(...figures).collect()) as Figures[];
    const scales = inputCols.map((inputCol, index) => {
      const [mean, std, least, most] = ['avg', 'stddev', 'min', 'max'].map((figure) => found[`${figure}${index}`]);
      if (typeof mean !== 'number')
        throw new SluiceError('INVALID_ARGUMENT', `The column ${quoted(inputCol)} has no finite number to scale by.`);
      return { inputCol, outputCol: outputCols[index], mean, std: least === most ? 0 : std };
    });
    return new StandardScalerModel({ scales });
  }
}

export class StandardScalerModel extends Model<{ readonly scales: readonly Scale[] }> {
  readonly scales: readonly Scale[];
  readonly columns: Readonly<Record<string, Column>>;

  /** @internal */
  constructor({ scales }: { readonly scales: readonly Scale[] }) {
    super(
      'StandardScaler',
      { scales },
      scales.map(({ inputCol }) => inputCol),
    );
    this.scales = scales;
    const scaled = ({ inputCol, mean, std }: Scale): Column =>
      numberIn(inputCol)
        .minus(mean)
        .divide(std > 0 ? std : Infinity);
    this.columns = Object.fromEntries(scales.map((scale) => [scale.outputCol, scaled(scale)]));
  }

  static async load(path: string): Promise<StandardScalerModel> {
    return new StandardScalerModel((await readModel<{ scales: Scale[] }>(path, 'StandardScaler')).model);
  }
}
