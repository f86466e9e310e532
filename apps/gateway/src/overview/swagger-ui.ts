import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { SwaggerModule } from '@nestjs/swagger';

/** Serves /docs from local files. The page loads the merged document itself. */
export function serveSwaggerUi(app: NestFastifyApplication): void {
  // Nest registers these routes, so they cannot declare for themselves that they are open.
  app
    .getHttpAdapter()
    .getInstance()
    .addHook('onRoute', (route) => {
      if (/^\/docs(\/|$)/.test(route.url)) route.config = { ...route.config, allow: 'anyone' };
    });
  const placeholder = { openapi: '3.0.0', info: { title: 'Doorstep', version: '1' }, paths: {} };
  SwaggerModule.setup('docs', app, placeholder, {
    raw: false,
    customSiteTitle: 'Doorstep API',
    swaggerUrl: '/openapi.json',
    swaggerOptions: {
      // Or the page would show the placeholder, and never load the document.
      spec: {},
      // By default the page sends the document's address to a public validator.
      validatorUrl: null,
    },
  });
}
