import { Attribute } from 'casework';

export class ProfileView {
  @Attribute() readonly username!: string;
  @Attribute() readonly bio!: string;
  @Attribute() readonly image!: string;
  @Attribute({ description: 'Whether the caller follows them.' }) readonly following!: boolean;
}

export class ProfileResponse {
  @Attribute() readonly profile!: ProfileView;
}
