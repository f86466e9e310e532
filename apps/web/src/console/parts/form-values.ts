/** What was entered in a form, by the fields' names. */
export class FormValues {
  private readonly data: FormData;

  constructor(
    form: HTMLFormElement,
    /** What the form held when it opened. */
    private readonly opening?: FormValues,
  ) {
    this.data = new FormData(form);
  }

  /** The fields of what `read` gives that differ from when the form opened. */
  changes<T extends object>(read: (form: FormValues) => T): Partial<T> {
    const after = read(this);
    if (!this.opening) return after;
    const before = read(this.opening);
    const changed: Partial<T> = {};
    for (const field in after) {
      if (JSON.stringify(after[field]) !== JSON.stringify(before[field]))
        changed[field] = after[field];
    }
    return changed;
  }

  all(name: string): string[] {
    return this.data
      .getAll(name)
      .flatMap((value) => (typeof value === 'string' ? value.trim() : []));
  }

  text(name: string): string {
    return this.all(name)[0] ?? '';
  }

  optional(name: string): string | undefined {
    return this.text(name) || undefined;
  }

  number(name: string): number {
    return Number(this.text(name));
  }

  optionalNumber(name: string): number | undefined {
    return this.text(name) === '' ? undefined : this.number(name);
  }

  /** Money. Where prices are written with a comma, a phone's keypad has no point. */
  amount(name: string): string {
    return this.text(name).replace(/^(\d+),(\d{1,2})$/, '$1.$2');
  }

  /** What a `TimeInput` holds, or null if it is empty. */
  instant(name: string): string | null {
    return this.text(name) === '' ? null : new Date(this.text(name)).toISOString();
  }

  file(name: string): File {
    const file = this.data.get(name);
    if (file instanceof File) return file;
    throw new Error('Choose a file.');
  }

  isOn(name: string): boolean {
    return this.data.has(name);
  }

  /** Split at commas, unless told otherwise. */
  list(name: string, separator = ','): string[] {
    return this.text(name)
      .split(separator)
      .map((each) => each.trim())
      .filter(Boolean);
  }

  choices<T extends string>(name: string, options: readonly T[]): T[] {
    return options.filter((option) => this.all(name).includes(option));
  }

  choice<T extends string>(name: string, options: readonly T[]): T {
    const [chosen] = this.choices(name, options);
    if (chosen === undefined) throw new Error(`Choose the ${name}.`);
    return chosen;
  }
}
