/** The newest published posts by authors of one country, each with its author, its tags and its number of comments. */
export interface PageRequest {
  readonly country: string;
  readonly orderBy: 'id' | 'createdAt';
  readonly limit: number;
}

export type LoadPage = (request: PageRequest) => Promise<object[]>;
