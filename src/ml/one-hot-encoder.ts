import { type Column, type DataFrame, functions as F, SluiceError } from 'sluice';
import { checkOptions } from '../arguments.js';
import { quoted } from '../errors.js';
import { type Categories, categoriesIn, indexAmong } from './categories.js';
import { checkBounded, checkNames } from './columns.js';
import { Model, readModel } from './model.js';

export interface OneHotEncoderOptions {
  readonly inputCols: readonly string[];
  /** Makes no column for the rarest category, which the others determine. The default is true, as in MLlib. */
  readonly dropLast?: boolean;
}

interface Content {
  /** The first categories of each have a column, named in `outputCols`. */
  readonly encodings: readonly (Categories & { readonly outputCols: readonly string[] })[];
}

/** Makes a column of 0 and 1 for each category, such as `borough_Queens`. A regression's `categorical` does this more cheaply. */
export class OneHotEncoder {
  readonly #options: Required<OneHotEncoderOptions>;

  constructor(options: OneHotEncoderOptions) {
    const { inputCols, dropLast = true } = checkOptions('OneHotEncoder', options, ['inputCols', 'dropLast']);
    this.#options = { inputCols: checkNames('inputCols', inputCols, 1), dropLast };
  }

  async fit(frame: DataFrame): Promise<OneHotEncoderModel> {
    const taken = new Set(checkBounded(frame).columns.map((name) => name.toLowerCase()));
    // Names are matched without case, but categories are not.
    const unique = (wanted: string): string => {
      let name = wanted;
      for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${wanted}_${number}`;
      taken.add(name.toLowerCase());
      return name;
    };
    const encodings = [];
    for (const name of this.#options.inputCols) {
      const { column, values } = await categoriesIn(frame, name);
      if (values.length === 0)
        throw new SluiceError('INVALID_ARGUMENT', `The column ${quoted(column)} has no value to encode.`);
      encodings.push({
        column,
        values,
        outputCols: values
          .slice(0, this.#options.dropLast ? -1 : undefined)
          .map((value) => unique(`${column}_${value}`)),
      });
    }
    return new OneHotEncoderModel({ encodings });
  }
}

/** A null, or a category that the fit did not see, gives nulls. */
export class OneHotEncoderModel extends Model<Content> {
  /** The names of all that it adds, to give to a model as features. */
  readonly outputCols: string[];
  readonly columns: Readonly<Record<string, Column>>;

  /** @internal */
  constructor({ encodings }: Content) {
    super('OneHotEncoder', { encodings }, []);
    this.outputCols = encodings.flatMap(({ outputCols }) => outputCols);
    const columns = encodings.flatMap((encoding) => {
      const place = indexAmong(encoding);
      return encoding.outputCols.map((name, index) => [name, place.eq(F.lit(index)).cast('int')] as const);
    });
    this.columns = Object.fromEntries(columns);
  }

  static async load(path: string): Promise<OneHotEncoderModel> {
    return new OneHotEncoderModel((await readModel<Content>(path, 'OneHotEncoder')).model);
  }
}
