import { parseFields, timeZone, usableTimeZone } from '@doorstep/kernel';
import type { Caller } from '@doorstep/service';
import {
  CSV_MEDIA_TYPE,
  effectOf,
  type ImportQuery,
  type ImportReport,
  readTable,
  type ReportedRow,
  reportOf,
  type Row,
  type RowProblem,
  writeCsv,
} from '@doorstep/tables';
import { Injectable, StreamableFile } from '@nestjs/common';
import { Database } from '../database.js';
import { MenuWrites } from '../menu-writes.js';
import {
  changesIn,
  columnsOf,
  LOCATION_LAYOUT,
  type LocationRow,
  PLACE_COLUMNS,
} from './location-columns.js';
import { addressAfter } from './domain/place.js';
import { type Place, placeOf } from './location-store.js';
import { addLocations, followZones, Locations, placeAfter } from './locations.js';
import { locationChanges } from './schemas.js';

function problemsIn({ number: row, value }: Row<LocationRow>): RowProblem<keyof LocationRow>[] {
  const { errors = [] } = parseFields(locationChanges, { address: changesIn(value).address });
  return errors.map(({ field, message }) => {
    return { row, column: field === 'address.street' ? 'street' : 'latitude', message };
  });
}

function warningsAbout(row: number, before: Place | undefined, after: Place): string[] {
  const isUnplaced = after.address?.latitude === null && before?.address?.latitude !== null;
  const isUndialable = after.phone !== null && after.phone_dialable === null;
  return [
    ...(isUnplaced ? [`Row ${row} has a new address and no coordinates for it.`] : []),
    ...(isUndialable ? [`Row ${row} has a phone that cannot be dialled.`] : []),
  ];
}

@Injectable()
export class LocationFiles {
  constructor(
    private readonly db: Database,
    private readonly writes: MenuWrites,
    private readonly locations: Locations,
  ) {}

  /** A row updates the location that has its id, and otherwise creates one. */
  async import(
    caller: Caller,
    file: Buffer | undefined,
    query: ImportQuery,
  ): Promise<ImportReport> {
    const table = await readTable(file, LOCATION_LAYOUT, query);
    table.refuseIfAny([...table.repeats('id', ({ id }) => id), ...table.rows.flatMap(problemsIn)]);

    return this.writes.commit(caller, async (change) => {
      const existing = await change.db.location.findMany({ where: { tenantId: caller.tenantId } });
      const known = new Map(existing.map((location) => [location.id, placeOf(location)]));
      const rows: ReportedRow[] = [];
      const warnings: string[] = [];
      const created = new Map<string, Place>();
      for (const { number: row, value } of table.rows) {
        const { id, name, time_zone } = value;
        const before = known.get(id);
        const changes = changesIn(value);
        // Many lists have the whole address in one column, which is no reason to refuse them.
        if (!addressAfter(before?.address ?? null, changes.address).accepted) {
          warnings.push(`Row ${row} needs both a street and a city, so its address is left out.`);
          changes.address = undefined;
        }
        const after = placeAfter(before ?? { name, time_zone }, changes, caller);
        const effect = effectOf(before && columnsOf(before), columnsOf(after));
        rows.push({ row, id, name, ...effect });
        warnings.push(...warningsAbout(row, before, after));
        if (!before) created.set(id, after);
        if (effect.outcome !== 'updated' || query.dry_run) continue;
        await this.locations.changeLocation(change, caller, id, changes);
      }
      if (!query.dry_run) {
        await addLocations(change, created);
        await followZones(change);
      }
      return reportOf(table, query.dry_run, rows, warnings);
    });
  }

  /** Every location, in a file that the import reads back. */
  async export({ tenantId }: Caller): Promise<StreamableFile> {
    const all = await this.db.location.findMany({ where: { tenantId }, orderBy: { id: 'asc' } });
    const rows = all.map((location) => {
      // 0.1.0 stored names such as CST, which the import refuses.
      const time_zone =
        timeZone.safeParse(location.timeZone).data ?? usableTimeZone(location.timeZone);
      return [location.id, ...Object.values(columnsOf({ ...placeOf(location), time_zone }))];
    });
    return new StreamableFile(Buffer.from(writeCsv(['id', ...PLACE_COLUMNS], rows)), {
      type: CSV_MEDIA_TYPE,
      disposition: 'attachment; filename="locations.csv"',
    });
  }
}
