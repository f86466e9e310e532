import { INNER_SERVICES } from '@doorstep/messages';
import { serviceSettings } from '@doorstep/service';
import { settingsSchemaOf } from '@doorstep/testing';
import { code, GENERATED, table } from './markdown.mjs';

function settingsTable(entries) {
  const rows = entries.map(([name, schema]) => {
    if (!schema.description) throw new Error(`The setting ${name} has no description`);
    const { defaultValue } = schema.def;
    const absent = schema.safeParse(undefined).success ? '' : 'required';
    const isShown = defaultValue !== undefined && String(defaultValue) !== '';
    return [code(name), isShown ? code(defaultValue) : absent, schema.description];
  });
  return table(['Setting', 'Default', 'Meaning'], rows);
}

export async function settingsPage() {
  const sections = [];
  for (const service of ['gateway', ...INNER_SERVICES]) {
    const { shape } = await settingsSchemaOf(service);
    const own = Object.entries(shape).filter(([name]) => !(name in serviceSettings.shape));
    if (own.length > 0) sections.push(`## ${service}`, settingsTable(own));
  }
  return [
    GENERATED,
    '# Settings',
    'Services read their settings from the environment, and name every wrong one at start. An empty ' +
      'value counts as none. One of `KAFKA_BROKERS` and `EVENT_LOG_URL` is required.',
    '## Every service',
    settingsTable(Object.entries(serviceSettings.shape)),
    ...sections,
  ].join('\n\n');
}
