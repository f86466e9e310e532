import type { ServiceName } from '@doorstep/messages';
import type { ServiceDefinition } from '@doorstep/service';

/** The schema that a service, as built, holds its settings against. */
export async function settingsSchemaOf(name: ServiceName): Promise<ServiceDefinition['settings']> {
  const file = new URL(`../../../apps/${name}/dist/${name}.module.js`, import.meta.url);
  const exported = (await import(file.href)) as Record<string, Partial<ServiceDefinition>>;
  const settings = Object.values(exported).find((each) => each.settings)?.settings;
  if (!settings) throw new Error(`${name}.module.ts exports no service definition`);
  return settings;
}
