import { Attribute } from 'casework';

/** The steps give a whole row, with its id and password hash. Only these keys leave. */
export class UserView {
  @Attribute() readonly email!: string;
  @Attribute({ description: 'Send it as `Authorization: Token …`. It lasts a week.' }) readonly token!: string;
  @Attribute() readonly username!: string;
  @Attribute() readonly bio!: string;
  @Attribute() readonly image!: string;
}

export class UserResponse {
  @Attribute() readonly user!: UserView;
}
