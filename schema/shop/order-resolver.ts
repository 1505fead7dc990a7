import { Service } from "haricot";
import { Auth } from "haricot/graphql";
import { Arg, Field, ID, InputType, Int, Mutation, Resolver } from "type-graphql";
import { Order } from "../order.js";
import { OrderService } from "./order-service.js";

@InputType()
class CartLine {
  @Field(() => ID) itemId!: string;
  @Field(() => Int) qty!: number;
}

@Service({ scope: "request", inject: [OrderService] })
@Resolver()
export class OrderResolver {
  constructor(private readonly orders: OrderService) {}

  @Auth("USER")
  @Mutation(() => Order)
  placeOrder(
    @Arg("lines", () => [CartLine]) lines: CartLine[],
    @Arg("currency", () => String, { nullable: true }) currency?: string,
    @Arg("expectedTotal", () => String, { nullable: true }) expectedTotal?: string,
  ): Promise<Order> {
    return this.orders.place({ lines, currency, expectedTotal });
  }
}
