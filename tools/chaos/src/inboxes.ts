import { queryOnce } from '@doorstep/local';
import type { Deployment } from '@doorstep/testing';

/** Makes every claim succeed, in this run's databases. The product has no switch for that. */
export async function turnOffDeduplication({ services }: Deployment): Promise<void> {
  for (const { settings } of services.values()) {
    await queryOnce(
      settings.DATABASE_URL ?? '',
      `CREATE FUNCTION messaging.forget_claims() RETURNS trigger LANGUAGE plpgsql
         AS 'BEGIN DELETE FROM messaging.inbox; RETURN NULL; END';
       CREATE TRIGGER forget_claims AFTER INSERT ON messaging.inbox
         FOR EACH STATEMENT EXECUTE FUNCTION messaging.forget_claims()`,
    );
  }
}
