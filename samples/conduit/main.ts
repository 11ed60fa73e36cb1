import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { AppModule } from './app.module';

async function main(): Promise<void> {
  const app = await NestFactory.create<NestExpressApplication>(AppModule, {
    logger: ['warn', 'error'],
    cors: true,
    abortOnError: false,
  });
  app.useBodyParser('json', { limit: '1mb' }).setGlobalPrefix('api').enableShutdownHooks();

  const about = new DocumentBuilder()
    .setTitle('Conduit')
    .setDescription("RealWorld's API for a site of articles, written with Casework.")
    .addApiKey(
      { type: 'apiKey', in: 'header', name: 'Authorization', description: '`Token`, a space, and the token.' },
      'Token',
    );
  SwaggerModule.setup('docs', app, SwaggerModule.createDocument(app, about.build()));

  await app.listen(process.env.PORT || 3000, '127.0.0.1');
  const url = await app.getUrl();
  console.log(`Conduit is at ${url}/api, and Swagger UI at ${url}/docs`);
}

main().catch((error: Error) => {
  console.error(`Conduit could not start: ${error.message}`);
  process.exit(1);
});
