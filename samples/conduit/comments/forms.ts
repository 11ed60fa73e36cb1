import { Attribute } from 'casework';
import { Text } from '../text';

export class NewComment {
  @Attribute({ trim: true }) @Text(10_000) readonly body!: string;
}
