import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { randomBytes } from 'node:crypto';
import { Users } from './accounts/users';
import { AppModule } from './app.module';

const ORGANISER = 'organiser@example.com';

async function main(): Promise<void> {
  const app = await NestFactory.create(AppModule, { logger: ['warn', 'error'] });
  app.enableShutdownHooks();

  const about = new DocumentBuilder().setTitle('Box office').addBearerAuth({ type: 'http', bearerFormat: 'opaque' });
  SwaggerModule.setup('docs', app, SwaggerModule.createDocument(app, about.build()));

  const password = randomBytes(9).toString('base64url');
  if (await app.get(Users).add(ORGANISER, password, 'organiser'))
    console.log(`Sign in as ${ORGANISER} with ${password}`);

  await app.listen(process.env.PORT ?? 3000, '127.0.0.1');
  console.log(`Swagger UI is at ${await app.getUrl()}/docs`);
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
